"""What the Pixley family offers the harness. Plain data: nothing here loads an evaluator."""

from pathlib import Path

LIBRARY = Path(__file__).resolve().parent / "library"
EXAMPLES = LIBRARY.with_name("examples")

_API = "falderal_langs.pixley.api"
_ERRORS = "falderal_langs.errors:LanguageError"
_PIXLEY = "Interpret Pixley Program"
_PIFXLEY = "Interpret Pifxley Program"


def _python(functionality: str, function: str, session: str = "") -> dict[str, object]:
    repl = {"repl": f"{_API}:{session}"} if session else {}
    python = f"{_API}:{function}"
    return {"functionality": functionality, "python": python, "errors": _ERRORS, **repl}


def _tower(functionality: str | list[str], *names: str, literal: bool = False) -> dict[str, object]:
    files = [str(LIBRARY / name) for name in names]
    return {"functionality": functionality, "tower": files, "literal": literal}


def _self_tower(height: int, literal: bool = False) -> dict[str, object]:
    return _tower(_PIXLEY, *["pixley.pix"] * height, literal=literal)


IMPLEMENTATIONS = {
    "pixley": _python(_PIXLEY, "run", "Session"),
    "pixley-cek": _python(_PIXLEY, "run_cek"),
    "tower1": _self_tower(1),
    "tower2": _self_tower(2),
    "tower3": _self_tower(3),
    "tower{n}": _self_tower,
    "tower{n}-literal": lambda n: _self_tower(n, literal=True),
    "p-normal": _python(_PIXLEY, "run_p_normal"),
    "pixley-in-pifxley": _tower(_PIXLEY, "pixley.pifx"),
    "crabwell": _tower([_PIXLEY, "Interpret Crabwell Program"], "crabwell.pix"),
    "pifxley": _python(_PIFXLEY, "run_pifxley", "PifxleySession"),
    "pifxley-self": _tower(_PIFXLEY, "pifxley.pifx"),
    "pixley1": _python("Interpret Pixley 1.x Program", "run_pixley1"),
    "p-normalizer": _python("P-Normalize Pixley Program", "normalize"),
}

GENERATORS = {
    _PIXLEY: "falderal_langs.pixley.generator:pixley_programs",
    _PIFXLEY: "falderal_langs.pixley.generator:pifxley_programs",
}

TOWERS = {"stack": f"{_API}:stack", "errors": _ERRORS, "library": str(LIBRARY)}

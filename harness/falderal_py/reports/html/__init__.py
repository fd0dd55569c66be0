"""The matrix as one self-contained page.

The overview is plain HTML. The rest is embedded as JSON, which the script draws a page at a time.
"""

from __future__ import annotations

import base64
import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from importlib.resources import files

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from falderal_py.model.results import UNEXPECTED, Run
from falderal_py.model.text import one_line
from falderal_py.reports import Report, history
from falderal_py.reports.appliances import by_appliance
from falderal_py.reports.html import cells, chart
from falderal_py.reports.html.data import key_of, page_data
from falderal_py.reports.html.inline import route
from falderal_py.reports.matrix import (
    Family,
    Tally,
    caveats,
    document_names,
    families,
    lacking,
    narrowing,
    subject,
)

_SCRIPTS = ("model", "dom", "code", "case", "session", "matrix", "document", "list", "main")
_STYLES = ("page", "matrix", "history", "document", "case")


def render(run: Run) -> str:
    shown = by_appliance(run)
    found = families(shown)
    data = page_data(shown, found)
    script = "\n".join(_asset(f"scripts/{name}.js") for name in _SCRIPTS)
    template = _environment().get_template("page.html")
    page = template.render(
        run=run,
        documents=data["documents"],
        style=Markup("\n".join(_asset(f"styles/{name}.css") for name in _STYLES)),
        script=Markup(script),
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        data=_embedded(data),
        **_overview(run, shown, found),
        **_history(run),
    )
    return page + "\n"


def _environment() -> Environment:
    environment = Environment(
        loader=FunctionLoader(_asset),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        line=one_line, number="{:,}".format, duration=cells.duration, seconds=_seconds
    )
    environment.globals.update(
        legend=cells.LEGEND, shades=cells.SHADES, cell_of=cells.cell, route=route, key_of=key_of
    )
    return environment


def _overview(run: Run, shown: Run, found: Sequence[Family]) -> dict[str, object]:
    tally = Tally(result.status for result in run.results)
    return {
        "families": found,
        "subject": subject({result.case.functionality for result in run.results}),
        "names": document_names(shown),
        "versions": {column.name: column.version for column in shown.implementations},
        "impls": {name for family in found for name in family.matrix.columns},
        "lacking": lacking(shown),
        "tally": tally,
        "unexpected": sum(tally[status] for status in tally if status in UNEXPECTED),
        "caveats": caveats(run),
        # The page has more to say of what was not read.
        "narrowing": narrowing(run._replace(unread=())),
    }


def _seconds(family: Family) -> dict[str, float]:
    seconds: dict[str, float] = defaultdict(float)
    for result in family.run.results:
        seconds[result.impl] += result.seconds
    return seconds


def _history(run: Run) -> dict[str, object]:
    if not run.history:
        return {}
    return {
        "charts": chart.charts(run.history),
        "chart_width": chart.WIDTH,
        "chart_height": chart.HEIGHT,
        "step_changes": chart.changes(run.history),
        "case_ids": {result.case.id for result in run.results},
        "figure": history.figure,
        "account": history.account,
    }


def _asset(name: str) -> str:
    return files(__name__).joinpath(name).read_text("utf-8")


def _embedded(data: object) -> Markup:
    """With every `<` escaped, no text can close the script element."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    return Markup(text.replace("<", "\\u003c"))


REPORT = Report(render)

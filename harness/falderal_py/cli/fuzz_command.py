"""`falderal-py fuzz`: its options, and the search of a generator's programs."""

from __future__ import annotations

import random
from argparse import ArgumentParser, Namespace

from falderal_py.authoring.fuzzing.generated import as_block, search
from falderal_py.authoring.fuzzing.generators import Generator, generators
from falderal_py.authoring.fuzzing.panel import TIMEOUT
from falderal_py.cli import arguments, console, fuzz_documents, options
from falderal_py.config.file import Config, find_config
from falderal_py.config.implementation import Implementation
from falderal_py.config.registry import Registry
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import count

GENERATED_PROGRAMS = 500
_ONLY_FOR_DOCUMENTS = (
    *("paths", "format", "compare", "keyword", "tags", "skip_tags"),
    *("findings", "seconds"),
)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    options.add_paths(parser, "a generator, or else the configured suites")
    add("--impl", action="append", default=[], metavar="NAME", help="a name or a glob; repeatable")
    options.add_commands(parser)
    options.add_case_filters(parser)
    add("--seed", type=int, metavar="N", help="repeat an earlier search")
    defaults = f"{fuzz_documents.PROGRAMS}, or {GENERATED_PROGRAMS} of a generator"
    about = f"how many programs to try (default: {defaults})"
    add("--examples", type=arguments.positive, metavar="N", help=about)
    about = "search for this long, and not for a number of programs"
    add("--seconds", type=arguments.seconds, metavar="SECONDS", help=about)
    about = "go on until N distinct disagreements are found (default: 1)"
    add("--findings", type=arguments.positive, metavar="N", help=about)
    about = "which one, of several (default: all of the documents', or the first with a generator)"
    add("--functionality", metavar="NAME", help=about)
    options.add_timeout(parser, TIMEOUT)


def main(args: Namespace) -> int:
    """New cases go to standard output alone, so that they can be appended to a spec."""
    config = find_config()
    if args.seed is None:
        args.seed = random.randrange(10**9)
    if _asks_for_documents(args, config):
        return fuzz_documents.main(args, config)
    chosen, known = _implementations(args, config), generators(config)
    functionality = _functionality(args, chosen, set(known))
    if functionality not in known and config.suites:
        return fuzz_documents.main(args, config)
    return _fuzz_generated(args, chosen, functionality, known.get(functionality))


def _asks_for_documents(args: Namespace, config: Config) -> bool:
    if any(getattr(args, option) for option in _ONLY_FOR_DOCUMENTS):
        return True
    can_tell_generator = args.impl or args.functionality
    return not can_tell_generator and bool(args.commands or config.suites)


def _implementations(args: Namespace, config: Config) -> list[Implementation]:
    registry = Registry(config)
    named = registry.named(args.impl)
    served = [name for each in named[:1] for name in each.bindings]
    commands = registry.add_commands(
        args.commands, [args.functionality] if args.functionality else served
    )
    chosen = [*named, *registry.named(commands)]
    if len(chosen) < 2:
        raise FalderalError(fuzz_documents.TOO_FEW)
    return chosen


def _functionality(args: Namespace, chosen: list[Implementation], generated: set[str]) -> str:
    shared = options.shared_functionalities(chosen)
    return args.functionality or next(filter(generated.__contains__, shared), shared[0])


def _fuzz_generated(
    args: Namespace,
    chosen: list[Implementation],
    functionality: str,
    generator: Generator | None,
) -> int:
    bindings = {each.name: options.available_binding(each, functionality) for each in chosen}
    if not generator:
        raise FalderalError(
            f'there is no generator for "{functionality}"; name a document to take examples from,'
            f' or add "{functionality}" = "module:function" under [generator] in falderal.toml'
        )
    fuzz_documents.announce(functionality, bindings, args.seed)
    programs = args.examples or GENERATED_PROGRAMS
    result = search(generator, bindings, args.seed, programs, args.timeout or TIMEOUT)
    if result.found:
        console.note("They disagree:")
        fuzz_documents.show_outcomes(result.found.outcomes)
        console.note("Check the expectation of this case, and add it to the spec:")
        console.say(f"\n{as_block(result.found)}")
        return 1
    if not result.agreed:
        raise FalderalError("nothing was compared: no implementation answered any program")
    if result.unanswered:
        console.note(f"warning: none of them answered {count(result.unanswered, 'program')}")
    console.say(f"No disagreement in {count(result.agreed, 'program')}.")
    return 0

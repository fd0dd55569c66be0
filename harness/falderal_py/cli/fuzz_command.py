"""`falderal-py fuzz`."""

from __future__ import annotations

import random
from argparse import ArgumentParser, Namespace

from falderal_py.authoring.fuzzing.generated import as_block, generators, search
from falderal_py.cli import arguments, console, options
from falderal_py.config.file import find_config
from falderal_py.config.registry import Registry
from falderal_py.model.errors import FalderalError
from falderal_py.model.text import clip, count, one_line

EXAMPLES = 500
TIMEOUT = 5.0


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--impl", action="append", default=[], metavar="NAME", help="a name or a glob; two or more")
    add("--seed", type=int, metavar="N", help="repeat an earlier search")
    about = f"how many programs to try (default: {EXAMPLES})"
    add("--examples", type=arguments.positive, default=EXAMPLES, metavar="N", help=about)
    options.add_functionality(parser)
    options.add_timeout(parser, TIMEOUT)


def main(args: Namespace) -> int:
    """The block goes to standard output alone, so that it can be appended to a spec."""
    config = find_config()
    chosen = Registry(config).named(args.impl)
    if len(chosen) < 2:
        raise FalderalError("fuzz compares implementations; name two or more with --impl")
    shared = [name for name in chosen[0].bindings if all(name in each.bindings for each in chosen)]
    if not shared:
        raise FalderalError(f"{', '.join(each.name for each in chosen)} share no functionality")
    known = generators(config)
    functionality = args.functionality or next(
        (name for name in shared if name in known), shared[0]
    )
    bindings = {each.name: options.available_binding(each, functionality) for each in chosen}
    if functionality not in known:
        remedy = f'add "{functionality}" = "module:function" under [generator] in falderal.toml'
        raise FalderalError(f'there is no generator for "{functionality}"; {remedy}')
    seed = random.randrange(10**9) if args.seed is None else args.seed
    console.note(f'Fuzzing "{functionality}" on {", ".join(bindings)} with --seed {seed}')
    result = search(known[functionality], bindings, seed, args.examples, args.timeout or TIMEOUT)
    if result.found:
        console.note("They disagree:")
        for name, outcome in result.found.outcomes.items():
            said = clip(one_line(outcome.reason or outcome.text), 200)
            console.note(f"  {name}: {outcome.kind}: {said}")
        console.note("Check the expectation of this case, and add it to the spec:")
        console.say(f"\n{as_block(result.found)}")
        return 1
    if not result.agreed:
        raise FalderalError("nothing was compared: no implementation answered any program")
    if result.unanswered:
        console.note(f"warning: none of them answered {count(result.unanswered, 'program')}")
    console.say(f"No disagreement in {count(result.agreed, 'program')}.")
    return 0

"""Lines, one after another: each starts from the definitions that the last one left."""

from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files

from falderal_langs.peg.primitives import PRIMITIVES, enclosing_stack
from falderal_langs.peg.results import Result
from falderal_langs.peg.search import Search
from falderal_langs.peg.solver.store import Store
from falderal_langs.peg.state import Dictionary, Starved, World
from falderal_langs.peg.syntax import Line, read_program
from falderal_langs.peg.values import Bracket, push

GAVE_UP = "-- the search was stopped; a larger :patience may find more results"


@dataclass
class Evaluation:
    """What came of a line. It is filled as the search goes, so an interrupt loses nothing."""

    line: Line
    results: dict[Result, None] = field(default_factory=dict)
    unfinished: bool = False
    gave_up: bool = False
    gap: int | None = None  # where in the line's text an argument is missing


class Interpreter:
    def __init__(self, world: World) -> None:
        self.world = world

    def evaluate(self, evaluation: Evaluation, store: Store | None = None) -> None:
        line, results = evaluation.line, evaluation.results
        # A new dictionary, or the library's would collect the analyses of every program.
        words = Dictionary(self.world.words.meanings)
        world = replace(self.world, words=words, store=store or Store())
        search = Search(push(None, line.items), world)
        for solved in search:
            result = Result.of(solved)
            if not results:
                self.world = solved.world
            if result not in results:
                results[result] = None
                if len(results) >= self.world.results:
                    break
                search.wait_at_most(self.world.patience)
        evaluation.unfinished, evaluation.gave_up = search.unfinished, search.gave_up
        if search.starved and not results:
            evaluation.gap = _gap(search.starved, line)


def _gap(starved: Starved, line: Line) -> int | None:
    if quote := enclosing_stack(starved.frame):
        return line.gaps[quote] - line.start if quote in line.gaps else None
    edge = starved.stack and starved.stack[0]
    return edge.gap - line.start if type(edge) is Bracket and edge.text == "[" else 0


@cache
def library() -> World:
    """The built-in words and lib.peg. Worlds never change, so every run can share this one."""
    interpreter = Interpreter(World(Dictionary({**PRIMITIVES})))
    source = files(__package__).joinpath("lib.peg").read_text(encoding="utf-8")
    for line in read_program(source, lambda: "IO"):
        interpreter.evaluate(Evaluation(line))
    return interpreter.world

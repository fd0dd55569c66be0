import pytest

from falderal_py import Adapter, FalderalError, Outcome, Request
from falderal_py.config.file import find_config
from falderal_py.config.implementation import Binding
from falderal_py.model.results import Shard
from falderal_py.planning.corpus import read_corpus
from falderal_py.planning.plan import make_plan
from falderal_py.planning.selection import Selection
from falderal_py.running.adapter_pool import AdapterPool
from falderal_py.running.engine import Engine, RunSettings
from tests.support import block, cases, configure, spec, write

pytestmark = pytest.mark.usefixtures("project")
FOR_G = block('-> Tests for functionality "G"')


def plan(**selection):
    return make_plan(read_corpus(["spec.md"], find_config()).checked(), Selection(**selection))


def jobs(**selection):
    return " ".join(job.case.body + job.impl for job in plan(**selection).jobs)


@pytest.fixture(autouse=True)
def two_functionalities(project):
    configure(
        x={"command": "cat"},
        y={"command": "cat", "functionality": ["F", "G"]},
        z={"command": "cat", "external": True},
    )
    spec(None, cases(("a", "a"), ("b", "b")), FOR_G, cases(("c", "c")))


def test_each_case_runs_on_all_that_serve_its_functionality():
    assert jobs() == "ax ay bx by cy"
    assert jobs(external=True) == "ax ay az bx by bz cy"
    assert jobs(impls=["z", "x"]) == "az ax bz bx"
    assert jobs(commands=["tac"]) == "atac btac ctac"
    assert jobs(commands=["tac"], impls=["x"]) == "ax atac bx btac ctac"


def test_a_functionality_that_nothing_serves_is_an_error_unless_it_is_left_out():
    configure(x={"command": "cat"})
    with pytest.raises(FalderalError, match=r'^spec.md:9: error: the functionality "G" has no'):
        plan()
    assert jobs(keyword="spec.md::a") == "ax"


def test_cases_are_dealt_in_turn_and_only_a_shard_left_over_is_spare():
    assert [jobs(shard=Shard(number, 2)) for number in (1, 2)] == ["ax ay cy", "bx by"]
    assert [plan(shard=Shard(number, 4)).spare for number in (1, 3, 4)] == [False, False, True]
    assert plan(shard=Shard(2, 2), keyword="spec.md::a").spare
    assert not plan(shard=Shard(2, 2), keyword="typo").spare
    assert jobs(shard=Shard(1, 2), impls=["x"]) == "ax"


def test_the_digest_tells_apart_plans_that_judge_differently():
    def digest(text, number=1, **selection):
        spec(None, text)
        return plan(shard=Shard(number, 2), **selection).shard.plan

    write("first", "1")
    error = block("| a", "? a")
    options = ["status=2", "args=-x", "prelude=first", "compare_errors=exact"]
    texts = [cases(("a", "a")), cases(("a", "b")), cases(("b", "a")), error]
    texts += [block(f"-> Options {each}") + error for each in options]
    digests = {*map(digest, texts), digest(error, impls=["x"])}
    assert len(digests) == len(texts) + 1
    assert digest(error) == digest(error, 2) == digest("Prose.\n\n" + error)


def test_a_keyword_looks_in_each_part_and_an_exact_id_picks_one_twin():
    named = "```falderal name=Dune\n| d\n= Hidden\n```\n"
    spec(None, "# T\n\n## Sea\n\nWave.\n\n", cases(("+Foam", "a")), "## Land\n\n", named, named)
    for keyword in ("SEA", "wave", "+foam", "::foam"):
        assert jobs(keyword=keyword, impls=["x"]) == "+Foamx"
    assert (jobs(keyword="dun", impls=["x"]), jobs(keyword="hidden")) == ("dx dx", "")
    assert jobs(keyword=plan().corpus.cases[1].id, impls=["x"]) == "dx"


def test_columns_say_which_may_be_absent():
    assert [each.optional for each in plan(external=True).columns(False)] == [False, False, True]
    assert [each.optional for each in plan(impls=["z"]).columns(False)] == [False]


class Clock(Adapter):
    """Answers with its time limit."""

    closed = 0

    def run(self, request, context):
        return Outcome(request.body, str(context.timeout))

    def close(self):
        self.closed += 1


@pytest.mark.parametrize(
    ("option", "table", "limit"),
    [
        (None, {}, "30.0"),
        (None, {"timeout": 7}, "7"),
        (2, {"timeout": 7}, "2"),
        (9, {"timeout": 7}, "9"),
    ],
)
def test_the_timeout_option_beats_a_tables(option, table, limit):
    assert (
        Engine(settings=RunSettings(timeout=option))
        .outcome_of(Binding(Clock, table), Request("output"))
        .text
        == limit
    )


def test_an_optional_implementation_that_is_present_but_broken_crashes():
    for optional, kind in ((False, "unavailable"), (True, "crash")):
        binding = Binding(Clock, {}, third_party=optional)
        assert Engine().outcome_of(binding, Request("unavailable")).kind == kind


def test_the_adapter_that_was_used_longest_ago_is_closed_first():
    clocks = [Clock(), Clock(), Clock()]
    bindings = [Binding(lambda clock=clock: clock, {}) for clock in clocks]
    runner = AdapterPool(max_open=2)
    for index in (0, 1, 0, 2):
        runner.adapter(bindings[index])
    assert [clock.closed for clock in clocks] == [0, 1, 0]
    runner.close()
    assert [clock.closed for clock in clocks] == [1, 1, 1]


def test_versions_are_asked_for_only_when_they_are_wanted():
    configure(x={"command": "cat", "version": "echo 1.2", "functionality": ["F", "G"]})
    assert [plan().columns(wanted)[0][:2] for wanted in (True, False)] == [("x", "1.2"), ("x", "")]

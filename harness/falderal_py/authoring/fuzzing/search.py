"""Search the programs of a target for disagreements that its spec does not hold."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

from falderal_adapters.outcome import Outcome
from falderal_py.authoring.fuzzing.agreement import AnswerGroup, commonest
from falderal_py.authoring.fuzzing.corpus import FuzzTarget
from falderal_py.authoring.fuzzing.drafts import Draft, draft, message_of, refused
from falderal_py.authoring.fuzzing.duplicates import Signature, common_tokens, signature_of
from falderal_py.authoring.fuzzing.generators import GeneratedPrograms
from falderal_py.authoring.fuzzing.oracle import Oracle, Trial
from falderal_py.authoring.fuzzing.programs import Programs
from falderal_py.authoring.fuzzing.reducer import shrink
from falderal_py.model.case import Case
from falderal_py.running.judge import Judge

# What came of a program that is no finding.
Dismissal = Literal["agreed", "rejected", "unfinished", "known", "unsteady"]
# Shrinking is dear, so a finding is held against only the examples that are most like it.
_NEAREST_EXAMPLES = 4


class Finding(NamedTuple):
    trial: Trial
    draft: Draft


class Fuzzer:
    """Making one runs the examples as they are. Iterating gives what came of each new program."""

    def __init__(self, target: FuzzTarget, oracle: Oracle, seed: int) -> None:
        self.target, self._oracle = target, oracle
        self.left_out = target.left_out.copy()
        # How the examples went, by id.
        self._examples: dict[str, Trial] = {}
        # The disagreements on examples, until they are shrunk and join the known ones.
        self.held: list[tuple[Signature, Trial]] = []
        self._known: list[Signature] = []
        self._common = common_tokens(target.cases)
        self.cases = target.cases if target.generator else [*filter(self._is_agreed, target.cases)]
        self._programs: Programs | GeneratedPrograms
        if target.generator:
            self._programs = GeneratedPrograms(target.generator, self.cases[0], seed)
        else:
            self._programs = Programs(self.cases, seed)

    def __iter__(self) -> Iterator[Finding | Dismissal]:
        held = {trial.program.identity for _, trial in self.held}
        return (self._attempt(each) for each in self._programs if each.identity not in held)

    def _is_agreed(self, case: Case) -> bool:
        trial = self._oracle.run(case)
        if trial.verdict == "unfinished" or trial.names("timeout"):
            self.left_out["an implementation does not finish it"] += 1
        elif trial.verdict == "disagreed":
            self.left_out["the implementations already disagree on it"] += 1
            self.held.append((signature_of(trial, self._common), trial))
        else:
            self._examples[case.id] = trial
        return case.id in self._examples

    def _attempt(self, program: Case) -> Finding | Dismissal:
        trial: Trial | None = self._oracle.run(program, like=self._examples.get(program.id))
        if trial and trial.verdict == "disagreed":
            signature = signature_of(trial, self._common)
            if any(known.explains(signature) for known in self._known):
                return "known"
            trial = self._oracle.given_more_time(trial)
        if not trial:
            return "unfinished"
        verdict = trial.verdict
        return self._pursue(trial) if verdict == "disagreed" else verdict

    def _pursue(self, trial: Trial) -> Finding | Dismissal:
        smallest = self._oracle.shrunk(trial, self._programs.shrink)
        signature = signature_of(smallest, self._common)
        if self._is_known(signature):
            self._known.append(signature)
            return "known"
        confirmed = self._oracle.confirmed(smallest)
        # Shrinking allows little time, so it may have turned a hang into mere slowness.
        if not confirmed and trial.names("timeout"):
            confirmed = self._oracle.confirmed(trial)
        if not confirmed:
            return "unsteady"
        self._known.append(signature)
        drafts = (self._drafted(confirmed, group) for group in commonest(confirmed.groups))
        return Finding(confirmed, min(drafts, key=lambda each: bool(each.refusal)))

    def _is_known(self, signature: Signature) -> bool:
        if any(map(signature.repeats, self._known)):
            return True
        nearest = sorted(self.held, key=lambda held: signature.distance(held[0]))
        for held in nearest[:_NEAREST_EXAMPLES]:
            if held[0].sides == signature.sides:
                self.held.remove(held)
                self._known.append(signature_of(self._oracle.shrunk(held[1], shrink), self._common))
                if signature.repeats(self._known[-1]):
                    return True
        return False

    def _drafted(self, trial: Trial, group: AnswerGroup) -> Draft:
        """A format may write the expectation into the program, which is then tried again."""
        answer = _shared_answer(trial, group)
        new = draft(self.target.corpus, trial.program, answer)
        if new.case and new.case.body != trial.program.body:
            again = self._oracle.run(trial.program._replace(body=new.case.body))
            judge, outcome = Judge(trial.agreement.extensions), again.outcomes[group.names[0]]
            if again.split != trial.split or not judge.satisfies(outcome, new.case.expectation):
                return refused(trial.program, answer, "its comments would change the answers")
        return new


def _shared_answer(trial: Trial, group: AnswerGroup) -> Outcome:
    """An error keeps its message only if all who gave one have it."""
    answer = group.outcome
    is_shared = all(message_of(answer.text) in trial.outcomes[name].text for name in group.names)
    return answer if answer.kind == "output" or is_shared else answer._replace(text="")

"""One solve of one feasible case: the work, and the result that can be drawn from it at any moment."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from heuristics.catalogue import ALGORITHMS
from heuristics.local_search.warm_start import apply_rules, first_plan
from orcp.compiled.running import Resources
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.incumbent import Form, Incumbent
from orcp.forms.network import Network
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.errors import SolverError
from orcp.problems.numbers import Number, to_text
from orcp.problems.results import Proof, Result
from orcp.problems.solutions import Solution
from orcp.solver import certificates, proofs
from orcp.solver.closing import Closing
from orcp.solver.cover_certificates import is_large_cover
from orcp.solver.options import Options
from orcp.solver.presolve import Reduction, presolve
from orcp.solver.results import assembled
from verify import check

_EXACT = ("smith", "horn", "lawler", "johannes", "density-greedy", "laminar-all-but-k")
_SHARE_BEFORE_A_PROOF = 0.4  # of the time limit
_FEW_JOBS = 12  # up to here a walk proves a makespan sooner than an LP does
_CLAIMANTS = {"cpsat": "CP-SAT", "search": "the search", "theorem": "a theorem", "certificate": "a certificate"}


class Attempt:
    """Another thread may ask for the state or the result, so each attribute is replaced in one step."""

    def __init__(self, case: Case, options: Options, hints: Iterable[Solution] = ()) -> None:
        self.case, self.options = case, options
        self.whole = Incumbent(case.form, first_plan(case.form))
        self.is_preemptive = isinstance(case.form, Network) and case.form.preemption != "none"
        self.finished: Solution | None = None  # set where a plan cannot stand for the solution
        self.certified: certificates.Certified | None = None
        self.reduced: tuple[Reduction, list[Incumbent]] | None = None
        self.notes: list[str] = []
        self.refuted = False  # whether a proof has found a solution below an engine's bound
        self.agreements = 0  # parts on which a cross-check succeeded
        for hint in hints:
            if not self.is_preemptive:
                self.whole.offer(case.plan_of(hint))

    def solve(self, clock: Clock, needs_certificate: bool = True) -> None:
        prove = self.options.prove
        with suppress(GaveUp):
            self._find(clock.share(_SHARE_BEFORE_A_PROOF) if prove else clock, needs_certificate)
        if self.certified is None or self.finished:
            return
        self._gather()
        if self.case.is_makespan and not self.is_preemptive and self.case.form.size > _FEW_JOBS:
            self._certify_packing(clock.share(0.5))
        if prove is False:
            return
        claim = self.case.in_units(self.whole.value)
        if self.certified.bound < claim and prove:
            self._prove(claim, clock)
            self._close_parts(clock)  # the proof may have shown that a better solution exists
        elif self.certified.bound < claim and self.whole.closed:
            found = proofs.in_passing(self.case, self.whole.plan, claim, self.options.memory_bytes, clock)
            self._accept([found] if found else [])

    def _certify_packing(self, clock: Clock) -> None:
        """The LP is too slow to try before the engines have shown that the quick certificates fall short."""
        if self.certified and self.certified.bound < self.case.in_units(self.whole.bound):
            self._accept(certificates.by_packing(self.case, self.whole.bound, clock))

    def _prove(self, claim: Number, clock: Clock) -> None:
        assert self.certified
        known, memory = self.certified.bound, self.options.memory_bytes
        try:
            self._accept(proofs.at_any_cost(self.case, self.whole.plan, known, claim, memory, clock))
        except GaveUp as reason:
            self.notes.append(f"the proof was not finished: {reason}")

    def _accept(self, walks: Iterable[certificates.Certified]) -> None:
        for found in walks:
            assert self.certified
            bound = -(-found.bound // self.case.value_unit)
            self.refuted |= found.is_optimum and bound < self.whole.bound
            if found.bound > self.certified.bound:
                self.certified = found
            self.whole.prove(bound, "certificate")

    def _find(self, clock: Clock, needs_certificate: bool) -> None:
        case, options = self.case, self.options
        is_ruled = options.warm_start and apply_rules(self.whole, clock.share(0.3))
        if needs_certificate or case.is_makespan:
            # A large cover has no other bound, and its dual stops by itself once it has converged.
            self._certify(clock.share(0.5 if is_large_cover(case.form) else 0.25))
        levels = ALGORITHMS["preemptive-makespan"]
        if self.is_preemptive or (levels.applies(case) and not options.cross_check):
            self.finished = None if self.whole.closed else levels.solution(case, clock, 0)
            return
        if options.engine == "auto" and options.theorems and not options.cross_check:
            self._by_theorem(clock)
        if self.whole.closed and not options.cross_check:
            return
        reduction = presolve(case, clock.share(0.25))
        parts = [self.whole if part is case.form else Incumbent(part, first_plan(part)) for part in reduction.parts]
        self.reduced = reduction, parts
        for part in parts:
            if options.warm_start and not (part is self.whole and is_ruled):
                apply_rules(part, clock)
        self._close_parts(clock)

    def _close_parts(self, clock: Clock) -> None:
        if self.reduced is None or (self.whole.closed and (self.agreements or not self.options.cross_check)):
            return
        reduction, parts = self.reduced
        if len(parts) == 1:
            parts[0].prove(self.whole.bound - reduction.offset, self.whole.proof)
        self.agreements = 0
        for done, part in enumerate(sorted(parts, key=lambda part: part.form.size)):
            clock.check()
            self._close(part, clock.turn(len(parts) - done))

    def _close(self, part: Incumbent, clock: Clock) -> None:
        closing = Closing(part, self.options, clock)
        try:
            closing.run()
        except GaveUp as reason:
            self.notes += [] if clock.expired else [str(reason)]
        finally:
            self.notes += closing.notes
            self.agreements += closing.agreed

    def _by_theorem(self, clock: Clock) -> None:
        for algorithm in map(ALGORITHMS.__getitem__, _EXACT):
            if not self.whole.closed and algorithm.runs_on(self.case) and algorithm.guarantee(self.case) == 1:
                self.whole.offer(self.case.plan_of(algorithm.solution(self.case, clock, 0)))
                self.whole.prove(self.whole.value, "theorem")

    def _certify(self, clock: Clock) -> None:
        resources = Resources(clock, self.options.threads, self.options.memory_bytes)
        for found in certificates.improving(self.case, lambda: self.whole.plan, True, clock, resources):
            self.certified = found
            self.whole.prove(-(-found.bound // self.case.value_unit), "certificate")
            if self.whole.closed:
                return

    def state(self) -> tuple[Number, Number]:
        """The best value and the best bound."""
        value, bound = self.whole.value, self.whole.bound
        if self.reduced:
            reduction, parts = self.reduced
            value = min(value, reduction.offset + sum(part.value for part in parts))
            bound = max(bound, reduction.offset + sum(part.bound for part in parts))
        return self.case.in_units(value), self.case.in_units(bound)

    def _gather(self) -> None:
        """Bring what is known of the parts to the whole."""
        if self.reduced:
            reduction, parts = self.reduced
            used = {part.proof for part in parts}
            by: Proof = "cpsat" if "cpsat" in used else "search" if "search" in used else "theorem"
            self.whole.prove(reduction.offset + sum(part.bound for part in parts), by)
            self.whole.offer(reduction.restore([part.plan for part in parts]))

    def result(self, clock: Clock, interrupted: bool) -> Result:
        case, whole = self.case, self.whole
        self._gather()
        solution = self.finished or case.solution(_idle_last(case.form, whole.plan))
        judged = check(case.instance, solution)
        if not judged.ok or judged.objective is None:
            raise SolverError(f"a solution failed the check: {judged.violations[0]}")
        certified = self.certified or certificates.derived(case, certificates.trivial(case))
        claimed, notes = case.in_units(whole.bound), self.notes + self._cross_check_note()
        if (self.options.prove or self.refuted) and claimed > certified.bound:
            outcome = "the proof refutes" if self.refuted else "is not confirmed"
            notes.append(f"{_CLAIMANTS[whole.proof]} claims the lower bound {to_text(claimed)}, which {outcome}")
            claimed = 0
        result = assembled(case.instance, solution, judged.objective, (claimed, whole.proof), certified, clock)
        return replace(result, interrupted=interrupted, notes=tuple(dict.fromkeys(notes)))

    def _cross_check_note(self) -> list[str]:
        if not self.options.cross_check:
            return []
        if self.is_preemptive:
            return ["no cross-check was run: neither engine preempts, and the certificate is the proof"]
        if self.reduced and self.agreements == len(self.reduced[1]):
            return ["the cross-check passed: both engines prove this optimum"]
        return ["the cross-check is incomplete"]


def _idle_last(form: Form, plan: list[int]) -> list[int]:
    """Elements that are in no set, and that nothing waits for, go after all others. That delays nothing."""
    if not isinstance(form, CoverForm):
        return plan
    busy = set[int]().union(*form.after_all, *form.members)
    return sorted(plan, key=lambda element: element not in busy)

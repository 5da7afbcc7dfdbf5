"""Closing one incumbent: the warm start, then the engine that the user chose, or both for a cross-check."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from heuristics.local_search.warm_start import improve
from orcp.forms.incumbent import Form, Incumbent
from orcp.forms.network import Network
from orcp.problems.clock import Clock, GaveUp
from orcp.search.subsets.passes import passes
from orcp.solver.engines import BEAM, Engines, Step
from orcp.solver.options import Options
from orcp.solver.routes import route_for

_SMALL = 12  # up to here the rules and the narrowest beam are warm start enough


def _is_settled_by_its_lp(form: Form) -> bool:
    """CP-SAT then spends its time on the ordering LP, whatever the hint, and the rules have rounded that same LP."""
    return isinstance(form, Network) and form.is_sequencing


@dataclass
class Closing:
    incumbent: Incumbent
    options: Options
    clock: Clock
    notes: list[str] = field(default_factory=list)
    agreed: bool = False  # whether a cross-check ended with two equal proofs

    def run(self) -> None:
        """Raises GaveUp, with the reason, if the incumbent stays open."""
        incumbent, options = self.incumbent, self.options
        if options.warm_start and (effort := self._local_effort()):
            with suppress(GaveUp):
                improve(incumbent, effort, options.seed, self.clock.share(0.3))
        engines = Engines(incumbent, options, self.clock)
        if options.cross_check and incumbent.value:
            self._cross_check()
        elif incumbent.closed:
            self.agreed = not incumbent.value
        elif options.engine == "cpsat":
            self._cpsat_alone(engines)
        else:
            self._follow_route(engines)
            if options.engine == "auto":
                engines.local_search()

    def _local_effort(self) -> int:
        form = self.incumbent.form
        if form.size <= _SMALL or (self.options.engine == "cpsat" and _is_settled_by_its_lp(form)):
            return 0
        # A makespan's certificate is usually tight, so a good schedule is the whole proof.
        return 15 * form.size if isinstance(form, Network) and form.makespan else 10

    def _cpsat_alone(self, engines: Engines) -> None:
        if self.options.warm_start and not _is_settled_by_its_lp(engines.form) and (space := engines.space):
            widest = BEAM if engines.form.size > _SMALL else 1
            with suppress(GaveUp):
                beams = passes(
                    space, self.incumbent, self.clock.share(0.2), 1, self.options.memory_bytes, proving=False
                )
                any(width >= widest for width in beams)
        engines.cpsat()

    def _follow_route(self, engines: Engines) -> None:
        for step in route_for(engines.form).steps:
            if engines.incumbent.closed:
                return
            try:
                step(engines)
            except GaveUp as reason:
                engines.clock.check()
                self.notes.append(str(reason))

    def _cross_check(self) -> None:
        """Each engine starts from the warm start alone. A bound of one above a solution of the other raises."""
        own = [Incumbent(self.incumbent.form, self.incumbent.plan) for _ in range(2)]
        turns: tuple[tuple[str, str, Step, float], ...] = (
            ("the search", "search", self._follow_route, 0.5),
            ("CP-SAT", "cpsat", Engines.cpsat, 1),
        )
        try:
            for incumbent, (name, engine, run, share) in zip(own, turns):
                with suppress(GaveUp):
                    options = replace(self.options, engine=engine, cross_check=False)
                    run(Engines(incumbent, options, self.clock.share(share)))
                if not incumbent.closed:
                    self.notes.append(f"{name} did not prove the optimum")
            self.agreed = all(incumbent.closed for incumbent in own)
        finally:
            for incumbent in own:
                self.incumbent.offer(incumbent.plan)
                self.incumbent.prove(incumbent.bound, incumbent.proof)

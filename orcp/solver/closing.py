"""Closing one standing: the warm start, then the engine that the user chose, or both for a cross-check."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

from heuristics.local_search.warm_start import improve
from orcp.forms.network import Network
from orcp.forms.standing import Standing
from orcp.problems.clock import Clock, GaveUp
from orcp.search.subsets.passes import passes
from orcp.solver.engines import BEAM, Engines, Step
from orcp.solver.options import Options
from orcp.solver.routes import route_for


@dataclass
class Closing:
    standing: Standing
    options: Options
    clock: Clock
    notes: list[str] = field(default_factory=list)
    agreed: bool = False  # whether a cross-check ended with two equal proofs

    def run(self) -> None:
        """Raises GaveUp, with the reason, if the standing stays open."""
        standing, options = self.standing, self.options
        if options.warm_start and standing.form.size > 12:
            with suppress(GaveUp):
                # A makespan's certificate is usually tight, so a good schedule is the whole proof.
                is_makespan = isinstance(standing.form, Network) and standing.form.makespan
                improve(standing, 15 * standing.form.size if is_makespan else 10, options.seed, self.clock.share(0.3))
        engines = Engines(standing, options, self.clock)
        if options.cross_check and standing.value:
            self._cross_check()
        elif standing.closed:
            self.agreed = not standing.value
        elif options.engine == "cpsat":
            self._cpsat_alone(engines)
        else:
            self._follow_route(engines)
            if options.engine == "auto":
                engines.local_search()

    def _cpsat_alone(self, engines: Engines) -> None:
        if self.options.warm_start and (space := engines.space):
            with suppress(GaveUp):
                beams = passes(space, self.standing, self.clock.share(0.2), 1, self.options.memory_bytes, proving=False)
                any(width >= BEAM for width in beams)
        engines.cpsat()

    def _follow_route(self, engines: Engines) -> None:
        for step in route_for(engines.form).steps:
            if engines.standing.closed:
                return
            try:
                step(engines)
            except GaveUp as reason:
                engines.clock.check()
                self.notes.append(str(reason))

    def _cross_check(self) -> None:
        """Each engine starts from the warm start alone. A bound of one above a solution of the other raises."""
        own = [Standing(self.standing.form, self.standing.plan) for _ in range(2)]
        turns: tuple[tuple[str, str, Step, float], ...] = (
            ("the search", "search", self._follow_route, 0.5),
            ("CP-SAT", "cpsat", Engines.cpsat, 1),
        )
        try:
            for standing, (name, engine, run, share) in zip(own, turns):
                with suppress(GaveUp):
                    options = replace(self.options, engine=engine, cross_check=False)
                    run(Engines(standing, options, self.clock.share(share)))
                if not standing.closed:
                    self.notes.append(f"{name} did not prove the optimum")
            self.agreed = all(standing.closed for standing in own)
        finally:
            for standing in own:
                self.standing.offer(standing.plan)
                self.standing.prove(standing.bound, standing.proof)

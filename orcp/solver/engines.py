"""Which engine works on a form, and when."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

from heuristics.warm_start import improve, improve_until_time_is_up
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.forms.cover import Cover
from orcp.problems.forms.network import Network
from orcp.problems.forms.shop import Shop
from orcp.problems.forms.standing import Standing
from orcp.search.branching import branch
from orcp.search.engine import passes, space_for
from orcp.search.states import Space
from orcp.solver.options import Options

_BEAM = 64  # the widest pass that counts as a warm start
_BEAM_BEFORE_CPSAT = 512
_BEAM_BEFORE_CHOICE = 4096
_TIGHT = 100  # a gap below one part in this many shows a strong LP, on which CP-SAT does well
_LARGEST_PROVABLE_SHOP = 64
_MOST_JOBS_TO_BRANCH = 300


class Engines:
    """Works on one standing until it is closed. Raises GaveUp, with the reason, if that fails."""

    def __init__(self, standing: Standing, options: Options, clock: Clock) -> None:
        self.standing, self.form, self.options, self.clock = standing, standing.form, options, clock
        self.notes: list[str] = []
        self.agreed = False  # whether a cross-check ended with two equal proofs
        self._width = 1  # of the last pass that has proven something

    @cached_property
    def _space(self) -> Space | None:
        return space_for(self.form)

    def run(self) -> None:
        if self.options.warm_start and self.form.size > 12:
            with suppress(GaveUp):
                # A makespan's certificate is usually tight, so a good schedule is the whole proof.
                is_makespan = isinstance(self.form, Network) and self.form.makespan
                effort = 15 * self.form.size if is_makespan else 10
                improve(self.standing, effort, self.options.seed, self.clock.share(0.3))
        if self.options.cross_check and self.standing.value:
            self._cross_check()
        elif self.standing.closed:
            self.agreed = not self.standing.value
        elif self.options.engine == "cpsat":
            if self.options.warm_start and (space := self._space):
                with suppress(GaveUp):
                    beams = passes(
                        space, self.standing, self.clock.share(0.2), 1, self.options.memory_bytes, proving=False
                    )
                    any(width >= _BEAM for width in beams)
            self._cpsat(self.standing, self.clock, self.options.threads)
        elif self.options.engine == "search":
            self._search(self.standing, self.clock, self.options.threads)
        else:
            self._automatic()

    def _cpsat(self, standing: Standing, clock: Clock, threads: int) -> None:
        from orcp.models.catalogue import choose  # CP-SAT takes longer to load than most searches to finish
        from orcp.models.engine import run_cpsat

        run_cpsat(choose(self.form), standing, clock, threads, self.options.seed, self.options.warm_start)

    def _search(self, standing: Standing, clock: Clock, threads: int, widest: float = float("inf")) -> None:
        if space := self._space:
            for width in passes(space, standing, clock, threads, self.options.memory_bytes, after=self._width):
                self._width = width
                if width >= widest:
                    return
                if width > _BEAM and self.options.warm_start:
                    improve(standing, min(width // 32, 2000), self.options.seed, clock)
        elif isinstance(self.form, Network) and self.form.size <= _MOST_JOBS_TO_BRANCH:
            branch(self.form, standing, clock)
        else:
            raise GaveUp("the instance is too large for the search")

    def _automatic(self) -> None:
        form, standing, clock, threads = self.form, self.standing, self.clock, self.options.threads

        def search(widest: float = float("inf")) -> None:
            self._search(standing, clock, threads, widest)

        def cpsat() -> None:
            self._cpsat(standing, clock, threads)

        def both() -> None:
            if threads > 1:
                self._side_by_side()
            else:
                cpsat()

        def both_if_tight() -> None:
            if _TIGHT * (standing.value - standing.bound) < standing.value:
                both()

        steps: list[Callable[[], None]]
        if isinstance(form, Shop):
            steps = [lambda: search(_BEAM)] if form.size > _LARGEST_PROVABLE_SHOP else [search, cpsat]
        elif not self._space:
            steps = [cpsat, search]
        elif isinstance(form, Cover):
            steps = [lambda: search(_BEAM_BEFORE_CHOICE), both_if_tight, search, cpsat]
        elif form.is_sequencing:
            steps = [lambda: search(_BEAM if threads > 1 else _BEAM_BEFORE_CPSAT), both, search]
        else:
            steps = [search, cpsat]
        for step in steps:
            if standing.closed:
                return
            try:
                step()
            except GaveUp as reason:
                clock.check()
                self.notes.append(str(reason))
        improve_until_time_is_up(standing, self.options.seed, clock)

    def _side_by_side(self) -> None:
        """CP-SAT releases the interpreter lock, so the search can run beside it on the same standing."""
        clock, errors = Clock(parent=self.clock), []

        def beside() -> None:
            try:
                self._cpsat(self.standing, clock, self.options.threads - 1)
            except GaveUp:
                return
            except Exception as error:
                errors.append(error)
            clock.stop()

        helper = threading.Thread(target=beside, daemon=True)
        helper.start()
        try:
            with suppress(GaveUp):
                self._search(self.standing, clock, 1)
            while helper.is_alive() and not self.standing.closed:
                helper.join(0.02)
        finally:
            clock.stop()
            helper.join()
        if errors:
            raise errors[0]

    def _cross_check(self) -> None:
        """Each engine starts from the warm start alone. A bound of one above a solution of the other raises."""
        own = {name: Standing(self.form, self.standing.plan) for name in ("the search", "CP-SAT")}
        try:
            for (name, standing), engine, share in zip(own.items(), (self._search, self._cpsat), (0.5, 1)):
                with suppress(GaveUp):
                    engine(standing, self.clock.share(share), self.options.threads)
                if not standing.closed:
                    self.notes.append(f"{name} did not prove the optimum")
            self.agreed = all(standing.closed for standing in own.values())
        finally:
            for standing in own.values():
                self.standing.offer(standing.plan)
                self.standing.prove(standing.bound, standing.proof)

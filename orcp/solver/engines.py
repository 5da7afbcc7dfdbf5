"""Which engine works on a form, and when."""

import threading
from collections.abc import Callable
from contextlib import suppress

from heuristics.warm_start import apply_rules, improve, improve_until_time_is_up
from orcp.problems.clock import Clock, GaveUp
from orcp.problems.forms.network import Network
from orcp.problems.forms.shop import Shop
from orcp.problems.forms.standing import Standing
from orcp.search.branching import branch
from orcp.search.engine import passes, space_for
from orcp.solver.options import Options

_BEAM = 64  # the widest pass that counts as a warm start
_BEAM_BEFORE_CPSAT = 512
_LARGEST_PROVABLE_SHOP = 64
_MOST_JOBS_TO_BRANCH = 300


class Engines:
    """Works on one standing until it is closed. Raises GaveUp, with the reason, if that fails."""

    def __init__(self, standing: Standing, options: Options, clock: Clock) -> None:
        self.standing, self.form, self.options, self.clock = standing, standing.form, options, clock
        self.notes: list[str] = []

    def run(self) -> None:
        if self.options.warm_start:
            apply_rules(self.standing, self.clock)
            if self.form.size > 12:
                with suppress(GaveUp):
                    is_makespan = isinstance(self.form, Network) and self.form.makespan
                    improve(self.standing, 300 if is_makespan else 10, self.options.seed, self.clock.share(0.3))
        if self.options.cross_check and self.standing.value:
            self._cross_check()
        elif self.standing.closed:
            return
        elif self.options.engine == "cpsat":
            if self.options.warm_start and (space := space_for(self.form)):
                with suppress(GaveUp):
                    beams = passes(space, self.standing, self.clock.share(0.2), 1, self._memory, proving=False)
                    any(width >= _BEAM for width in beams)
            self._cpsat(self.standing, self.clock, self.options.threads)
        elif self.options.engine == "search":
            self._search(self.standing, self.clock, self.options.threads)
        else:
            self._automatic()

    @property
    def _memory(self) -> int:
        return self.options.memory * 2**20

    def _cpsat(self, standing: Standing, clock: Clock, threads: int) -> None:
        from orcp.models.catalogue import choose  # CP-SAT takes longer to load than most searches to finish
        from orcp.models.engine import run_cpsat

        run_cpsat(choose(self.form), standing, clock, threads, self.options.seed, self.options.warm_start)

    def _search(self, standing: Standing, clock: Clock, threads: int, widest: float = float("inf")) -> None:
        if space := space_for(self.form):
            for width in passes(space, standing, clock, threads, self._memory):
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

        steps: list[Callable[[], None]]
        if isinstance(form, Shop) and form.size > _LARGEST_PROVABLE_SHOP:
            steps = [lambda: search(_BEAM)]
        elif isinstance(form, Network) and not space_for(form):
            steps = [cpsat, search]
        elif isinstance(form, Network) and threads > 1:
            steps = [lambda: search(_BEAM), self._side_by_side]
        elif isinstance(form, Network) and form.is_sequencing:
            steps = [lambda: search(_BEAM_BEFORE_CPSAT), cpsat, search]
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
                    self.notes.append(f"the cross-check is incomplete: {name} did not prove the optimum")
        finally:
            for standing in own.values():
                self.standing.offer(standing.plan)
                self.standing.prove(standing.bound, standing.proof)

"""The engines, as steps that work on one incumbent. `routes/` says which follow one another."""

import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module

from heuristics.local_search.warm_start import improve, improve_until_time_is_up
from orcp.compiled.building import is_ready
from orcp.compiled.running import Resources
from orcp.forms.incumbent import Form, Incumbent
from orcp.forms.network import Network
from orcp.problems.clock import Clock, GaveUp
from orcp.search.subsets.passes import passes, space_for
from orcp.search.subsets.states import Space
from orcp.search.timelines.branching import branch
from orcp.solver.options import Options

BEAM = 64  # the widest pass that counts as a warm start
_MOST_JOBS_TO_BRANCH = 300


@dataclass
class Engines:
    """Each step returns once the incumbent is closed or it has done its part, or raises GaveUp with the reason."""

    incumbent: Incumbent
    options: Options
    clock: Clock
    _width: int = 1  # of the last pass that has proven something

    @property
    def form(self) -> Form:
        return self.incumbent.form

    @cached_property
    def space(self) -> Space | None:
        return space_for(self.form)

    @property
    def may_use_cpsat(self) -> bool:
        return self.options.engine != "search"

    def cpsat(self, clock: Clock | None = None, threads: int | None = None) -> None:
        if not self.may_use_cpsat:
            return
        from orcp.models.catalogue import choose  # CP-SAT takes longer to load than most searches to finish
        from orcp.models.cpsat import run_cpsat

        options = self.options
        model, threads = choose(self.form), threads or options.threads
        run_cpsat(model, self.incumbent, clock or self.clock, threads, options.seed, options.warm_start)

    def search(self, widest: float = float("inf"), clock: Clock | None = None, threads: int | None = None) -> None:
        """The general search, from where it last stopped."""
        incumbent, options, clock = self.incumbent, self.options, clock or self.clock
        if self.space:
            threads = threads or options.threads
            for width in passes(self.space, incumbent, clock, threads, options.memory_bytes, after=self._width):
                self._width = width
                if width >= widest:
                    return
                if width > BEAM and options.warm_start:
                    improve(incumbent, min(width // 32, 2000), options.seed, clock)
        elif isinstance(self.form, Network) and self.form.size <= _MOST_JOBS_TO_BRANCH:
            branch(self.form, incumbent, clock)
        else:
            raise GaveUp("the instance is too large for the search")

    def quick_search(self, steps: int) -> None:
        """What the general search closes in about a second is not worth loading compiled code for."""
        if self.space:
            with suppress(GaveUp):
                self.search(clock=Clock(parent=self.clock, steps=steps))

    def compiled(self, module: str, clock: Clock | None = None) -> None:
        """Runs `solve(incumbent, resources)` of a compiled module. Until it is built, the general engines work."""
        if not is_ready(module):
            waiting = Clock(parent=self.clock)
            with waiting.watching(waiting.stop, lambda: is_ready(module)):
                with suppress(GaveUp):
                    self.search(clock=waiting, threads=max(1, self.options.threads - 1))
                with suppress(GaveUp):
                    improve_until_time_is_up(self.incumbent, self.options.seed, waiting)
                while not waiting.expired and not self.incumbent.closed:
                    time.sleep(0.02)
        if not self.incumbent.closed:
            clock, options = clock or self.clock, self.options
            clock.check()
            import_module(module).solve(
                self.incumbent, Resources(clock, options.threads, options.memory_bytes, options.seed)
            )

    def local_search(self) -> None:
        improve_until_time_is_up(self.incumbent, self.options.seed, self.clock)

    def both(self) -> None:
        """CP-SAT releases the interpreter lock, so the search can run beside it on the same incumbent."""
        self.beside_cpsat(lambda engines: engines.search())

    def beside_cpsat(self, step: "Step") -> None:
        """`step` gets one thread and CP-SAT the others. With one worker, only CP-SAT runs."""
        if self.options.threads == 1 or not self.may_use_cpsat:
            return self.cpsat()
        clock, errors = Clock(parent=self.clock), []

        def beside() -> None:
            try:
                self.cpsat(clock, self.options.threads - 1)
            except GaveUp:
                return
            except Exception as error:
                errors.append(error)
            clock.stop()

        helper = threading.Thread(target=beside, daemon=True)
        helper.start()
        try:
            alone = replace(self, options=replace(self.options, workers=1), clock=clock)
            alone.space = self.space
            with suppress(GaveUp):
                step(alone)
            while helper.is_alive() and not self.incumbent.closed:
                helper.join(0.02)
        finally:
            clock.stop()
            helper.join()
        if errors:
            raise errors[0]
        return None


Step = Callable[[Engines], None]


@dataclass(frozen=True)
class Route:
    """When it applies, and which steps follow until the incumbent is closed."""

    applies: Callable[[Form], bool]
    steps: Sequence[Step]

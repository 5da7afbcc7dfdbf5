"""The makespan, as a series of questions: is there a schedule that ends by this target?

A pass either finds one, proves that there is none, or drops a state and leaves the question open. Low targets are
easy to refute and high ones easy to meet, so each width bisects between the bound and the incumbent.
"""

from orcp.compiled.running import OUT_OF_MEMORY, Resources, Turns, run
from orcp.forms.incumbent import Incumbent
from orcp.forms.network import Network
from orcp.problems.clock import Clock, GaveUp
from orcp.search.machines.beams import Beam, widest
from orcp.search.machines.jobs import Jobs, Renumbered
from orcp.search.machines.makespan.expansion import MakespanExpander
from orcp.search.machines.states import root_of

_FIRST_WIDTH, _GROWTH = 4, 4
_OPEN_QUESTIONS = 3  # at one width, before the next
_PACKING_STEPS, _MOST_PACKING_STEPS = 16_000, 2**26  # for one state: times the width, and what fits between two looks
_BYTES_A_MACHINE = 70_000  # in each thread, for packing


def turns(incumbent: Incumbent, resources: Resources) -> Turns:
    problem = Renumbered(incumbent)
    network = problem.network
    jobs, root = Jobs.of(network), root_of(network)
    threads = resources.threads_that_fit(_BYTES_A_MACHINE * min(64, network.machines), resources.memory // 2)
    expanders = [MakespanExpander(network, jobs) for _ in range(threads)]
    most, width = widest(jobs, root, resources.memory // 2), _FIRST_WIDTH
    while True:
        width = min(width, most)
        # The bound is often the optimum, so it is asked first. The last question would close the gap.
        low, target, left_open = incumbent.bound, incumbent.bound, 0
        while low < incumbent.value and left_open < _OPEN_QUESTIONS:
            for expander in expanders:
                expander.target, expander.packing_steps = target, min(_PACKING_STEPS * width, _MOST_PACKING_STEPS)
            beam = Beam(problem, expanders, resources.clock)
            yield from beam.run(root, width)
            if beam.is_proof and not incumbent.closed:
                incumbent.prove(min(incumbent.value, target + 1), "search")
            if incumbent.value > target:
                low, left_open = target + 1, left_open + (not beam.is_proof)
            low = max(low, incumbent.bound)
            is_last = left_open == _OPEN_QUESTIONS - 1
            target = incumbent.value - 1 if is_last else (low + incumbent.value) // 2
        if incumbent.closed:
            return
        if width == most:
            raise GaveUp(OUT_OF_MEMORY)
        width *= _GROWTH


def warm() -> None:
    network = Network([1, 1, 2], [1] * 3, [0] * 3, [()] * 3, [()] * 3, [0] * 3, machines=2, makespan=True)
    run(turns(Incumbent(network, [0, 1, 2]), Resources(Clock())))

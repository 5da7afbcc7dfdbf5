"""Rules on pieces of work that hold in both scheduling and the shop."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from operator import attrgetter

from orcp.problems.numbers import Number
from orcp.problems.solutions import Piece

_by_time = attrgetter("start", "end")


def sound_pieces(pieces: Sequence[Piece], jobs: Collection[str], machines: int, faults: list[str]) -> list[Piece]:
    """The pieces that make sense by themselves, by time. Reports the others, and clashes on a machine."""
    sound = []
    on_machine = defaultdict(list)
    for piece in sorted(pieces, key=_by_time):
        if piece.job not in jobs:
            faults.append(f"a piece names the unknown job {piece.job!r}")
        elif piece.end < piece.start:
            faults.append(f"a piece of job {piece.job!r} ends at {piece.end}, before its start {piece.start}")
        elif piece.machine is None and piece.end > piece.start:
            faults.append(f"job {piece.job!r} runs from {piece.start} to {piece.end} on no machine")
        elif piece.machine is not None and not 0 <= piece.machine < machines:
            faults.append(f"job {piece.job!r} uses machine {piece.machine}; machines are 0 to {machines - 1}")
        else:
            sound.append(piece)
            if piece.end > piece.start:
                on_machine[piece.machine].append(piece)
    for machine, work in on_machine.items():
        for first, second in overlaps(work):
            faults.append(f"jobs {first.job!r} and {second.job!r} overlap on machine {machine} at time {second.start}")
    return sound


def overlaps(work: Sequence[Piece]) -> Iterator[tuple[Piece, Piece]]:
    """Each piece that starts while an earlier one still runs, with that one. `work` is sorted by time."""
    longest = work[0]
    for piece in work[1:]:
        if piece.start < longest.end:
            yield longest, piece
        if piece.end > longest.end:
            longest = piece


def work_faults(name: str, work: Sequence[Piece], duration: Number, release: Number, preemption: str) -> Iterator[str]:
    """What is wrong with the pieces, sorted by time, of one job or operation."""
    done = sum(piece.end - piece.start for piece in work)
    if done != duration:
        yield f"{name} runs for {done}, but its duration is {duration}"
    if work and work[0].start < release:
        yield f"{name} starts at {work[0].start}, before its release at {release}"
    if preemption == "integer" and any(p.start.denominator * p.end.denominator > 1 for p in work):
        yield f"{name} starts or stops between whole times"
    if len(work) > 1:
        if any(piece.start == piece.end for piece in work):
            yield f"{name} has a piece of length 0 beside others"
        elif preemption == "none" and any((a.end, a.machine) != (b.start, b.machine) for a, b in pairwise(work)):
            yield f"{name} is interrupted, but preemption is not allowed"

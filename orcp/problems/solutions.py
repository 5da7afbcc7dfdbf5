"""Solutions. They are plain data: only `verify` says whether one is feasible."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from orcp.problems import fields
from orcp.problems.errors import InputError, quoted
from orcp.problems.numbers import Number, signed, to_json


@dataclass(frozen=True, slots=True)
class Piece:
    """An unbroken stretch of work in a `Schedule`.

    Parameters
    ----------
    job : the job's id.
    machine : its number, from 0; None for a job of length 0.
    start, end : exact times. They are equal for a job of length 0.

    >>> import orcp
    >>> orcp.solve(orcp.SchedulingInstance([orcp.Job("a", 3, release=1)])).solution.pieces
    (Piece(job='a', machine=0, start=1, end=4),)
    """

    job: str
    machine: int | None
    start: Number
    end: Number


@dataclass(frozen=True)
class Schedule:
    """The solution of a scheduling or shop instance.

    Parameters
    ----------
    pieces : a `Piece` for each job or operation, or several where it is interrupted.

    >>> import orcp
    >>> late = orcp.Schedule((orcp.Piece("a", 0, 2, 5),))
    >>> orcp.check(orcp.SchedulingInstance([orcp.Job("a", 3)]), late).objective
    5
    """

    pieces: tuple[Piece, ...]

    def to_json(self) -> dict[str, Any]:
        return {
            "pieces": [
                {"job": p.job, "machine": p.machine, "start": to_json(p.start), "end": to_json(p.end)}
                for p in self.pieces
            ]
        }


@dataclass(frozen=True)
class Ordering:
    """The solution of a cover.

    Parameters
    ----------
    order : every element's id, once.

    >>> import orcp
    >>> cover = orcp.CoverInstance(map(orcp.Element, "ab"), [orcp.CoverSet("s", ["a"])])
    >>> orcp.check(cover, orcp.Ordering(("b", "a"))).objective
    2
    """

    order: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        return {"order": list(self.order)}


Solution = Schedule | Ordering


def solution_from_json(data: object) -> Solution:
    if not isinstance(data, Mapping) or ("order" in data) == ("pieces" in data):
        raise InputError('a solution is an object with either "order" or "pieces"')
    if "order" in data:
        order = fields.listed(data["order"], "order")
        return Ordering(tuple(fields.identifier(entry, "an entry of order") for entry in order))
    pieces = fields.listed(data["pieces"], "pieces")
    return Schedule(tuple(_piece(piece, f"pieces[{number}]") for number, piece in enumerate(pieces)))


def _piece(data: object, place: str) -> Piece:
    if not isinstance(data, Mapping) or not {"job", "start", "end"} <= data.keys():
        raise InputError(f"{place}: a piece is an object with job, machine, start and end")
    machine = data.get("machine")
    if machine is not None:
        machine = signed(machine, f"{place}: machine")
        if not isinstance(machine, int):
            raise InputError(f"{place}: machine must be a whole number, not {quoted(machine)}")
    start, end = (
        data[key] if type(data[key]) is int else signed(data[key], f"{place}: {key}") for key in ("start", "end")
    )
    return Piece(fields.identifier(data["job"], f"{place}: job"), machine, start, end)

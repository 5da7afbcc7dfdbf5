"""From a path to an instance: the table of formats, and how a file's format is recognised."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from pkgutil import resolve_name

from orcp.formats import spreadsheets
from orcp.formats.loaded import Loaded
from orcp.formats.tables import Table
from orcp.formats.text import decode, read_bytes
from orcp.problems import fields
from orcp.problems.errors import InputError, at
from orcp.problems.instances import Instance
from orcp.problems.scheduling import SchedulingInstance
from orcp.problems.shop import ShopInstance

_DROPPED = "the file's resources are dropped: only durations and precedence are read"
_TRIAL_CHARACTERS = 3_000_000


@dataclass(frozen=True)
class _Format:
    reader: str  # named and not imported, since some readers load large libraries
    suffixes: tuple[str, ...] = ()
    signature: str | None = None  # a pattern that no other format's files contain
    note: str | None = None
    lacks_machines: bool = False

    def read(self, text: str) -> Loaded:
        found: Instance | Loaded = resolve_name(f"orcp.formats.{self.reader}")(text)
        return found if isinstance(found, Loaded) else Loaded(found)


_FORMATS = {
    "json": _Format("native:read_json", (".json",), r"\A\s*\{"),
    "orders": _Format("shops:read_orders"),
    "coflow": _Format("shops:read_coflow", note="the file gives no link rate; 1 Gbit/s is assumed"),
    "coverage": _Format("hypergraphs:read_coverage"),
    "orlib": _Format("hypergraphs:read_orlib"),
    "rail": _Format("hypergraphs:read_rail"),
    "steiner": _Format("hypergraphs:read_steiner"),
    "pace": _Format("hypergraphs:read_pace", signature=r"^[ \t]*p[ \t]+hs[ \t]+\d"),
    "hmetis": _Format("hypergraphs:read_hmetis", (".hgr",)),
    "dimacs": _Format("graphs:read_dimacs", (".col", ".clq", ".dimacs"), r"^[ \t]*p[ \t]+(edges?|col)[ \t]+\d"),
    "mtx": _Format("graphs:read_mtx", (".mtx",), r"\A\s*%%MatrixMarket"),
    "edgelist": _Format("edge_lists:read_edge_list", (".edgelist", ".edges")),
    "stg": _Format("task_graphs:read_stg", (".stg",), lacks_machines=True),
    "psplib": _Format("projects:read_psplib", (".sm", ".mm"), r"^PRECEDENCE RELATIONS:", _DROPPED, True),
    "patterson": _Format("projects:read_patterson", (".rcp",), None, _DROPPED, True),
}
_TABLES = ("csv", "tsv")
FORMATS = (*_FORMATS, *_TABLES, *spreadsheets.KINDS)


@dataclass(frozen=True)
class Reading:
    """How to read a file, and what to set in the instance that it holds."""

    format: str | None = None
    machines: int | None = None
    objective: str | None = None
    preemption: str | None = None
    encoding: str | None = None
    fallback_machines: int | None = None  # for a format that has no machine count


def load(
    path: str | PathLike[str],
    format: str | None = None,
    *,
    machines: int | None = None,
    objective: str | None = None,
    preemption: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read an instance. `machines`, `objective` and `preemption` set or override what the file says."""
    return load_with_notes(path, Reading(format, machines, objective, preemption, encoding))[0]


def load_with_notes(path: str | PathLike[str], reading: Reading) -> tuple[Instance, list[str]]:
    """The notes say what was assumed or left out."""
    with at(path):
        name = None if reading.format is None else fields.choice(reading.format, FORMATS, "format")
        text, notes = decode(read_bytes(Path(path)), reading.encoding)
        name = name or _recognised(text, Path(path).suffix.lower())
        if name not in _FORMATS:
            table = Table(text, notes)
            instance = spreadsheets.KINDS[spreadsheets.kind_of(table) if name in _TABLES else name](table)
            if name in _TABLES and isinstance(instance, ShopInstance):
                notes.append(f"read as a shop with the {instance.comment}")
            return _adjusted(instance, reading), notes
        chosen = _FORMATS[name]
        found = chosen.read(text)
        instance, notes = found.instance, [*notes, *found.notes]
        if chosen.lacks_machines and reading.machines is None:
            if reading.fallback_machines is None and name == "stg":
                raise InputError("the stg format has no machine count; give one with --machines")
            reading = replace(reading, machines=reading.fallback_machines or 1)
            notes.append(f"the file has no machine count, so {reading.machines} is taken; --machines sets another")
        return _adjusted(instance, reading), [*notes, *filter(None, [chosen.note])]


def _recognised(text: str, suffix: str) -> str:
    if suffix[1:] in _TABLES:
        return suffix[1:]
    for name, known in _FORMATS.items():
        if known.signature and re.search(known.signature, text[:100_000], re.MULTILINE | re.IGNORECASE):
            return name
    for name, known in _FORMATS.items():
        if suffix in known.suffixes:
            return name
    if len(text) > _TRIAL_CHARACTERS:
        raise InputError(f"its format cannot be told from its name; use --format with one of {', '.join(FORMATS)}")
    fitting = [name for name, known in _FORMATS.items() if not known.signature and _parses(known.read, text)]
    if _parses(lambda text: _with_known_headings(Table(text, [])), text):
        fitting.append("csv")
    # These two have no header, so a damaged file of another format would pass for one.
    if len(fitting) == 1 and fitting[0] not in ("coverage", "edgelist"):
        return fitting[0]
    if fitting:
        raise InputError(f"its name and content do not settle its format; it fits --format {' or '.join(fitting)}")
    raise InputError(f"it fits no format; to see why, use --format with one of {', '.join(FORMATS)}")


def _with_known_headings(table: Table) -> None:
    if not any(table.meanings):
        raise InputError("no heading is known")


def _parses(read: Callable[[str], object], text: str) -> bool:
    try:
        read(text)
    except InputError:
        return False
    return True


def _adjusted(instance: Instance, reading: Reading) -> Instance:
    changes = {
        key: value for key in ("machines", "objective", "preemption") if (value := getattr(reading, key)) is not None
    }
    if not changes:
        return instance
    if isinstance(instance, SchedulingInstance) or (
        isinstance(instance, ShopInstance) and changes.keys() == {"preemption"}
    ):
        return replace(instance, **changes)
    raise InputError(f"--{next(iter(changes))} applies only to a scheduling instance")

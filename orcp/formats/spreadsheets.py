"""The four kinds of table that hold an instance, and telling them apart."""

from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from typing import Any

from orcp.formats.tables import Names, Row, Table, plain_name
from orcp.problems.cover import CoverInstance, CoverSet, Element
from orcp.problems.errors import InputError, at, quoted, unknown
from orcp.problems.instances import Instance
from orcp.problems.scheduling import Job, SchedulingInstance
from orcp.problems.shop import ShopInstance, ShopJob

_JOB_FIELDS = ("duration", "weight", "release", "after_all", "after_any", "need")
_PAIR_FIELDS = ("element", "set", "cost", "after_all", "weight", "need")
_TICKS = {"": False, "false": False, "no": False, "x": True, "true": True, "yes": True}


def _columns(table: Table, wanted: Collection[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, meaning in enumerate(table.meanings):
        if meaning in columns:
            both = f"{quoted(table.header[columns[meaning]])} and {quoted(table.header[column])}"
            raise InputError(f"line {table.line}: the columns {both} both mean {meaning}")
        if meaning and meaning in wanted:
            columns[meaning] = column
    return columns


def _other_columns(table: Table, *used: int) -> list[int]:
    return [column for column, meaning in enumerate(table.meanings) if column not in used and meaning != "comment"]


def _refuse_others(table: Table, used: Collection[int], known: Collection[str], required: Collection[str]) -> None:
    with table.place():
        for column in _other_columns(table, *used):
            advice = "; to pass it over, begin its heading with '# '"
            raise InputError(f"{unknown('column', table.header[column], known)}{advice}")
        for name in required:
            if name not in table.meanings:
                raise InputError(f"the column {name!r} is missing")


def _id_column(table: Table) -> int:
    """Where a table has both ids and names, the names are comments."""
    named = [column for column, meaning in enumerate(table.meanings) if meaning in ("id", "job", "element")]
    named.sort(key=lambda column: not plain_name(table.header[column]).endswith("id"))
    for column in named[1:]:
        if plain_name(table.header[column]).endswith("name"):
            table.meanings[column] = "comment"
    if not named and table.meanings[0] in _JOB_FIELDS:
        raise InputError(f"line {table.line}: the column 'id' is missing")
    return named[0] if named else 0


def _ids(table: Table, column: int) -> Names:
    lines: dict[str, int] = {}
    for row in table.rows:
        if not (name := row.cells[column]):
            raise InputError(f"line {row.line}: the id is missing")
        if lines.setdefault(name, row.line) != row.line:
            raise InputError(f"line {row.line}: the id {quoted(name)} is already used on line {lines[name]}")
    return Names(lines)


def _given(table: Table, row: Row, columns: Mapping[str, int], names: Names) -> dict[str, Any]:
    """The row's filled cells, as arguments for one of the item classes."""
    return {
        field: names.listed(cell, field) if field.startswith("after") else table.number(cell, field)
        for field, column in columns.items()
        if (cell := row.cells[column])
    }


def _require_all_cells(table: Table, row: Row) -> None:
    if row.is_short:
        raise InputError(f"the row has fewer cells than the header's {len(table.header)}")


def read_job_table(table: Table) -> Instance:
    key, columns = _id_column(table), _columns(table, _JOB_FIELDS)
    _refuse_others(table, (key, *columns.values()), ("id", *_JOB_FIELDS), ["duration"])
    names, jobs = _ids(table, key), []
    for row in table.rows:
        with row.place():
            if not row.cells[columns["duration"]]:
                raise InputError("the duration is missing")
            jobs.append(Job(row.cells[key], **_given(table, row, columns, names)))
    return SchedulingInstance(jobs)


def _machine_columns(table: Table) -> tuple[list[int], dict[int, int]]:
    """The columns of durations, and for some of them a column such as `release paint`."""
    others = _other_columns(table, _id_column(table), *_columns(table, ("weight", "release")).values())
    named = {f"release_{plain_name(table.header[column])}": column for column in others}
    dates = {named[name]: column for column in others if (name := plain_name(table.header[column])) in named}
    return [column for column in others if column not in dates.values()], dates


def read_shop_table(table: Table) -> Instance:
    key, columns = _id_column(table), _columns(table, ("weight", "release"))
    (machines, dates), names, jobs = _machine_columns(table), _ids(table, key), []
    if not machines:
        raise InputError(f"line {table.line}: there is no column of durations")
    for row in table.rows:
        with row.place():
            _require_all_cells(table, row)
            given = _given(table, row, columns, names)
            common = given.pop("release", 0)
            durations = [table.number(row.cells[column] or "0", quoted(table.header[column])) for column in machines]
            own = (row.cells[dates[column]] if column in dates else "" for column in machines)
            releases = [table.number(cell, "release") if cell else common for cell in own]
            jobs.append(ShopJob(row.cells[key], durations, releases=releases, **given))
    return ShopInstance(jobs, len(machines), comment="machines: " + ", ".join(table.header[c] for c in machines))


def read_cover_pairs(table: Table) -> Instance:
    columns = _columns(table, _PAIR_FIELDS)
    _refuse_others(table, columns.values(), _PAIR_FIELDS, ("element", "set"))
    names = Names({row.cells[columns["element"]] for row in table.rows} - {""})
    elements: dict[str, dict[str, Any]] = {}
    sets: dict[str, dict[str, Any]] = {}
    members: dict[str, dict[str, None]] = {}
    for row in table.rows:
        element, group = row.cells[columns["element"]], row.cells[columns["set"]]
        with row.place():
            for what, name, found, own in (
                ("element", element, elements, _PAIR_FIELDS[2:4]),
                ("set", group, sets, _PAIR_FIELDS[4:]),
            ):
                given = _given(table, row, {field: columns[field] for field in own if field in columns}, names)
                if given and not name:
                    raise InputError(f"the row gives a {next(iter(given))}, but no {what}")
                for field, value in given.items():
                    if found.setdefault(name, {}).setdefault(field, value) != value:
                        raise InputError(f"{what} {quoted(name)} has another {field} on an earlier line")
                found.setdefault(name, {})
        members.setdefault(group, {})[element] = None
    return _cover(elements, {name: {"elements": filter(None, members[name]), **given} for name, given in sets.items()})


def _cover(elements: Mapping[str, dict[str, Any]], sets: Mapping[str, dict[str, Any]]) -> CoverInstance:
    def built(kind: Callable[..., Any], what: str, name: str, given: dict[str, Any]) -> Any:
        with at(f"{what} {quoted(name)}"):
            return kind(name, **given)

    return CoverInstance(
        [built(Element, "element", *entry) for entry in elements.items() if entry[0]],
        [built(CoverSet, "set", *entry) for entry in sets.items() if entry[0]],
    )


def _is_ticked(table: Table, cell: str) -> bool:
    value = _TICKS[cell.lower()] if cell.lower() in _TICKS else table.number(cell, "an entry")
    if value not in (0, 1):
        raise InputError(f"an entry of the matrix must be 0 or 1, not {quoted(cell)}")
    return bool(value)


def _matrix_key(table: Table) -> int:
    """The column of ids is the first that says so, or else the first."""
    named = (column for column, meaning in enumerate(table.meanings) if meaning in ("element", "set", "id"))
    return next(named, 0) if table.header[0] and table.meanings[0] != "job" else 0


def read_cover_matrix(table: Table) -> Instance:
    """A row for each element; or for each set, if the heading of the ids says so."""
    key = _matrix_key(table)
    by_set = table.meanings[key] == "set"
    columns = _columns(table, ("weight", "need") if by_set else ("cost", "after_all"))
    others, names = _other_columns(table, key, *columns.values()), _ids(table, key)
    rows: dict[str, dict[str, Any]] = {}
    ticked: dict[str, list[str]] = {table.header[column]: [] for column in others}
    for row in table.rows:
        with row.place():
            _require_all_cells(table, row)
            headings = [table.header[column] for column in others if _is_ticked(table, row.cells[column])]
            rows[row.cells[key]] = _given(table, row, columns, names) | ({"elements": headings} if by_set else {})
        for heading in headings:
            ticked[heading].append(row.cells[key])
    if by_set:
        return _cover({name: {} for name in ticked}, rows)
    return _cover(rows, {name: {"elements": members} for name, members in ticked.items()})


KINDS: dict[str, Callable[[Table], Instance]] = {
    "job-table": read_job_table,
    "shop-table": read_shop_table,
    "cover-pairs": read_cover_pairs,
    "cover-matrix": read_cover_matrix,
}


def kind_of(table: Table) -> str:
    """Which kind the headings, or else the cells, leave."""
    meanings = set(table.meanings)
    if {"element", "set"} <= meanings:
        return "cover-pairs"
    if meanings & {"duration", "after_any"}:
        return "job-table"
    with table.place():
        # Any heading could name a machine or a set, so a slip of the pen must not pass for one.
        for heading, meaning in zip(table.header[1:], table.meanings[1:]):
            name = plain_name(heading)[:60]
            is_near = get_close_matches(name, (*_JOB_FIELDS, "cost"), cutoff=0.8) and not name.startswith("release_")
            if is_near and not meaning:
                raise unknown("column", heading, (*_JOB_FIELDS, "cost"))
    if table.meanings[_matrix_key(table)] in ("element", "set") or "cost" in meanings:
        return "cover-matrix"
    if meanings & {"after_all", "need"} or not _machine_columns(table)[0]:
        return "job-table"
    if meanings & {"job", "weight", "release"}:
        return "shop-table"
    entries = {cell.lower() for row in table.rows for cell in row.cells[1:]} - {""}
    if entries & _TICKS.keys():
        return "cover-matrix"
    if entries <= {"0", "1", "0.0", "1.0", "0,0", "1,0"}:
        raise InputError("a table of 0s and 1s fits two readings; use --format cover-matrix or shop-table")
    return "shop-table"

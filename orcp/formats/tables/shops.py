"""A table with a row for each order and a column for each machine."""

from orcp.formats.loaded import Loaded
from orcp.formats.tables import columns
from orcp.formats.tables.headings import Meaning, plain_name
from orcp.formats.tables.table import Table
from orcp.problems import limits
from orcp.problems.errors import InputError, quoted
from orcp.problems.shop import ShopInstance, ShopJob

_FIELDS = ("weight", "release")
_MAY_NAME_MACHINES = (None, "id", "job", "element", "set")  # such as `test` or `line`


def machine_columns(table: Table) -> tuple[list[int], dict[int, int]]:
    """The columns of durations, and for some of them a column such as `release paint`."""
    others = columns.other_columns(table, columns.id_column(table), *columns.columns_of(table, _FIELDS).values())
    named = {f"release_{plain_name(table.header[column])}": column for column in others}
    dates = {named[name]: column for column in others if (name := plain_name(table.header[column])) in named}
    return [column for column in others if column not in dates.values()], dates


def _refuse_doubtful_machines(table: Table, machines: list[int]) -> None:
    for column, heading in enumerate(table.header):
        if table.field(column) in _FIELDS and heading in ("W", "R"):
            table.meanings[column] = Meaning(f"perhaps {table.field(column)}")
        elif column not in machines:
            continue
        if table.field(column) not in _MAY_NAME_MACHINES or columns.is_misspelt(table, column):
            raise columns.refusal(table, column, ("duration", *_FIELDS), "make it a machine with --format shop-table")


def read_shop_table(table: Table) -> Loaded:
    key, is_asked_for = columns.id_column(table), table.reading.format == "shop-table"
    if is_asked_for:
        table.meanings = [each if each.is_firm or each.noun else Meaning() for each in table.meanings]
    (machines, dates), fields, jobs = machine_columns(table), columns.columns_of(table, _FIELDS), []
    if not machines:
        raise InputError(f"line {table.line}: there is no column of durations")
    limits.check_count(len(table.rows) * len(machines), "operations", limits.OPERATIONS)
    comment = "machines: " + ", ".join(table.header[column] for column in machines)
    if not is_asked_for:
        _refuse_doubtful_machines(table, machines)
        table.notes.append(f"read as a shop with the {comment}")
    columns.ids_of(table, key)  # refuses a missing or repeated id
    for row in table.rows:
        with row.place():
            columns.require_all_cells(table, row)
            given = columns.numbers_of(table, row, fields)
            common = given.pop("release", 0)
            durations = [table.number(row.cells[column] or "0", quoted(table.header[column])) for column in machines]
            own = (row.cells[dates[column]] if column in dates else "" for column in machines)
            releases = [table.number(cell, "release") if cell else common for cell in own]
            jobs.append(ShopJob(row.cells[key], durations, releases=releases, **given))
    return Loaded(ShopInstance(jobs, len(machines), comment=comment), nouns=columns.job_nouns(table, key))

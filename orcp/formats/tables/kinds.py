"""The four kinds of table that hold an instance, and telling them apart."""

from collections.abc import Callable

from orcp.formats.loaded import Loaded
from orcp.formats.tables import columns, covers, matrices
from orcp.formats.tables.jobs import read_job_table
from orcp.formats.tables.pairs import read_cover_pairs
from orcp.formats.tables.shops import machine_columns, read_shop_table
from orcp.formats.tables.table import Table
from orcp.problems import limits
from orcp.problems.errors import InputError

KINDS: dict[str, Callable[[Table], Loaded]] = {
    "job-table": read_job_table,
    "shop-table": read_shop_table,
    "cover-pairs": read_cover_pairs,
    "cover-matrix": matrices.read_cover_matrix,
}


def read_table(table: Table) -> Loaded:
    kind = table.reading.format if table.reading.format in KINDS else _kind_of(table)
    if kind != "cover-matrix" and not table.has_headings:
        raise InputError(f"line {table.line}: the table has no header row")
    if kind != "cover-matrix" and table.reading.rows:
        raise InputError(f"--rows applies only to a matrix, not to a {kind}")
    if kind != "cover-pairs":  # elsewhere each row is an item
        limits.check_count(len(table.rows), "rows")
    return KINDS[kind](table).after(*table.notes)


def _kind_of(table: Table) -> str:
    """Which kind the headings, or else the cells, leave."""
    if _holds_pairs(table):
        return "cover-pairs"
    if table.reading.rows or not table.has_headings:
        return "cover-matrix"
    fields = table.fields()
    others = columns.other_columns(table, matrices.key_column(table))
    unnamed = [column for column in others if table.field(column) is None]
    is_binary = all(covers.is_binary(table, column) for column in unnamed)
    if matrices.corner(table)[0].field in ("element", "set") and "after_any" not in fields:
        # Tests that have durations and cover nothing are jobs.
        describes_jobs = all(table.field(column) in (*columns.JOB_FIELDS, "id", "element") for column in others)
        has_property = any(
            table.field(column) in columns.JOB_FIELDS
            and (table.meanings[column].is_firm or not covers.is_binary(table, column))
            for column in others
        )
        return "job-table" if describes_jobs and has_property else "cover-matrix"
    if "cost" in fields and unnamed and is_binary:
        return "cover-matrix"
    if fields & {"duration", "after", "after_all", "after_any", "need"} or not machine_columns(table)[0]:
        return "job-table"
    if fields & {"job", "weight", "release"} or any(columns.is_misspelt(table, column) for column in unnamed):
        return "shop-table"
    entries = set().union(*(table.cells(column) for column in others))
    if entries & covers.TICKS.keys():
        return "cover-matrix"
    if entries <= covers.BITS.keys():
        raise InputError(
            f"the headings do not say what this table of 0s and 1s is; {matrices.ASK_FOR_ROWS}; "
            "for durations on machines, give --format shop-table"
        )
    return "shop-table"


def _holds_pairs(table: Table) -> bool:
    """A column such as `line` may instead be a machine of a shop, or one of a matrix's many."""

    def has(field: str) -> bool:
        return any(
            meaning.is_firm or (table.field(0) != "job" and (ids_repeat or not covers.is_binary(table, column)))
            for column, meaning in enumerate(table.meanings)
            if meaning.field == field
        )

    ids_repeat = len(table.cells(matrices.key_column(table))) < len(table.rows)
    return has("element") and has("set")

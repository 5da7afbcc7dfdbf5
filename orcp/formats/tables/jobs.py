"""A table with a row for each job."""

from collections.abc import Mapping
from typing import Any

from orcp.formats.loaded import Loaded
from orcp.formats.prerequisites import read_prerequisites
from orcp.formats.tables.columns import JOB_FIELDS, columns_of, id_column, ids_of, job_nouns, numbers_of, refuse_others
from orcp.formats.tables.names import Names
from orcp.formats.tables.table import Row, Table
from orcp.problems.errors import InputError
from orcp.problems.scheduling import Job, SchedulingInstance


def read_job_table(table: Table) -> Loaded:
    key, columns = id_column(table), columns_of(table, JOB_FIELDS)
    may_be_shop = "duration" in columns and not table.meanings[columns["duration"]].is_firm  # a P may be a machine
    as_shop = "make the columns machines with --format shop-table" if may_be_shop else ""
    refuse_others(table, (key, *columns.values()), ("id", *JOB_FIELDS), as_shop)
    if not columns and not table.field(key):
        raise InputError(f"line {table.line}: no heading is known; a job table has columns such as id and duration")
    if "duration" not in columns:
        table.notes.append("there is no column of durations, so each is taken as 1")
    names, jobs = ids_of(table, key), []
    for row in table.rows:
        with row.place():
            given = numbers_of(table, row, columns)
            if "duration" in columns and "duration" not in given:
                raise InputError("the duration is missing")
            for field, value in _prerequisites(row, columns, names).items():
                if given.setdefault(field, value) != value:
                    raise InputError(f"{field} is {given[field]}, but the prerequisites say {value}")
            jobs.append(Job(row.cells[key], given.pop("duration", 1), **given))
    return Loaded(SchedulingInstance(jobs), nouns=job_nouns(table, key))


def _prerequisites(row: Row, columns: Mapping[str, int], names: Names) -> dict[str, Any]:
    cells = {
        field: row.cells[column]
        for field, column in columns.items()
        if field.startswith("after") and not names.lists_nothing(row.cells[column])
    }
    if not cells:
        return {}
    field_of = {cell: field for field, cell in cells.items()}
    return read_prerequisites(cells, names.ids, lambda text: names.listed(text, field_of.get(text, "the list")))

"""`orcp.report`: a sweep as one self-contained page, or as a table."""

import base64
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

from jinja2 import Environment

from orcp.formats import sheets
from orcp.formats.native import from_json, write_json
from orcp.formats.saving import check_writable, write_whole
from orcp.pictures.plotting import picture
from orcp.pictures.ratios import distributions
from orcp.problems.cover import CoverInstance
from orcp.problems.errors import InputError, at
from orcp.problems.numbers import to_text
from orcp.runs.sweeps.journal import read_records
from orcp.runs.sweeps.summary import Summary, summarise


def report(runs: str | PathLike[str], path: str | PathLike[str]) -> None:
    """Write the report on a sweep.

    Parameters
    ----------
    runs : the file that the sweep wrote.
    path : the file to write: HTML, or only the table if it ends in .csv or .tsv.

    >>> import orcp
    >>> from pathlib import Path
    >>> _ = orcp.sweep("independent", [4], 2, algorithms="smith", output="runs.jsonl", workers=1)
    >>> orcp.report("runs.jsonl", "table.csv")
    >>> Path("table.csv").read_text().splitlines()[1].split(",")[:2]
    ['smith', '2']
    """
    if Path(path).suffix.lower() not in (".html", ".htm", *sheets.SUFFIXES):
        raise InputError(f"{path}: a report's name must end in .html, .csv or .tsv")
    check_writable(path, [runs])
    records = read_records(runs)
    with at(runs):
        if not records:
            raise InputError("the sweep has no finished instance")
        summary = summarise(records)
        separator = sheets.SUFFIXES.get(Path(path).suffix.lower())
        content = sheets.sheet(summary.table(), separator) if separator else _page(summary)
    write_whole(path, content)


def _page(summary: Summary) -> str:
    template = files("orcp.pictures").joinpath("report.html").read_text(encoding="utf-8")
    return (
        Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
        .from_string(template)
        .render(
            family=summary.records[0]["family"],
            sizes=sorted({int(record["size"]) for record in summary.records}),
            summary=summary,
            table=summary.table(),
            distributions=_embedded(distributions(summary)) if summary.runs else None,
            worst=[_worst(summary, name) for name in summary.runs],
        )
    )


def _worst(summary: Summary, name: str) -> dict[str, Any]:
    run = summary.worst(name)
    instance = from_json(run.record.get("instance"))
    kind = "coverage" if isinstance(instance, CoverInstance) else "gantt"
    return {
        "name": name,
        "run": run,
        "guarantee": None if run.guarantee is None else to_text(run.guarantee),
        "ratio": None if run.ratio is None else f"{float(run.ratio):.4f}",
        "picture": _embedded(picture(instance, run.record, "png")),
        "answer": run.solution and _embedded(picture(instance, run.solution, "png", kind)),
        "best": "The optimum" if run.record.get("status") == "optimal" else "The best known solution",
        "instance": write_json(instance),
    }


def _embedded(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()

"""`python -m benchmarks.public_files FOLDER`: public benchmark files, read and solved with default options."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import orcp
from benchmarks.measuring import CORES, markdown, measured
from orcp.problems.clock import Clock
from orcp.problems.numbers import Number
from orcp.runs.compiling import compile_all

# File, machines, and the best value known elsewhere. docs/performance.md credits the sources.
KNOWN_OPTIMA = [
    *(
        (f"prec/instance{name}.json", None, value)
        for name, value in (("20", 1041), ("50", 6183), ("70", 11154), ("70b", 11530))
    ),
    *(
        (f"stg/rand000{number}.stg", machines, value)
        for number, values in ((0, (131, 66, 55)), (1, (149, 94, 89)), (3, (145, 73, 52)))
        for machines, value in zip((2, 4, 8), values)
    ),
    *(
        (f"orders/t1_00{name}", None, value)
        for name, value in (("01", 8944), ("31", 10127), ("61", 11374), ("91", 12734))
    ),
    *(
        (f"graphs/{name}.col", None, value)
        for name, value in (("myciel3", 59), ("myciel4", 350), ("myciel5", 1985), ("queen5_5", 1241))
    ),
    ("graphs/karate.mtx", None, 320),
    *(("steiner/data.9", None, 28), ("steiner/data.15", None, 129)),
    *(("hgr/bremen_subgraph_20.hgr", None, 116), ("hgr/bremen_subgraph_50.hgr", None, 474)),
    *((f"coverage/{name}-function.txt", None, value) for name, value in (("gzip", 148), ("sed", 232), ("flex", 254))),
]
OPEN = [
    *(("steiner/data.27", None, 763), ("coverage/lang-function.txt", None, None)),
    *(("orlib/rail516.txt", None, None), ("hgr/ibm01.hgr", None, None), ("coverage/lang-line.txt", None, None)),
]
_FORMATS = {"orders": "orders", "coverage": "coverage", "steiner": "steiner", "orlib": "rail"}


def _solved(path: Path, machines: int | None, seconds: float) -> tuple[Number | None, Number | None, str]:
    clock = Clock(seconds)
    instance = orcp.load(path, _FORMATS.get(path.parent.name), machines=machines)
    result = orcp.solve(instance, time_limit=clock.left, workers=CORES)
    return result.objective, result.lower_bound, result.proof


def main(
    folder: Path,
    only: Annotated[str, typer.Option(help="Only files whose name holds this.")] = "",
    known: Annotated[bool, typer.Option(help="The files with a known optimum.")] = True,
    open_files: Annotated[bool, typer.Option("--open/--no-open", help="The open and the large files.")] = True,
    time_limit: float = 60,
) -> None:
    compile_all()
    headings = ["File", "Known", "Found", "Bound", "Gap", "Proof", "Seconds", "MB"]
    print(markdown(headings, []), end="")
    for name, machines, reference in [*KNOWN_OPTIMA * known, *OPEN * open_files]:
        if only in name:
            run = measured(partial(_solved, folder / name, machines, time_limit), time_limit)
            value, bound, proof = run.value
            cells = [name + (f" on {machines}" if machines else ""), reference or "-", value, bound]
            cells += [f"{1 - bound / value:.2%}", proof, f"{run.seconds:.1f}", run.megabytes]
            print(markdown(headings, [cells]).splitlines()[-1], flush=True)


if __name__ == "__main__":
    typer.run(main)

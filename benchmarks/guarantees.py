"""`python -m benchmarks.guarantees`: writes docs/guarantees.md, and its witnesses to examples/worst/."""

from dataclasses import replace
from fractions import Fraction
from multiprocessing import get_context
from pathlib import Path

import typer

import orcp
from benchmarks.measuring import CORES, markdown
from orcp.formats.native import from_json
from orcp.problems.instances import Instance
from orcp.problems.numbers import Number

SIZE = 7
SUBJECTS = {
    "list-scheduling": ("makespan", "makespan-and"),
    "lpt": ("makespan-independent", "makespan-release"),
    "fix-or-list": ("makespan-and-or",),
    "preemptive-makespan": ("makespan-preemptive",),
    "smith": ("independent",),
    "horn": ("forest",),
    "sidney": ("and",),
    "completion-lp": ("and",),
    "shortest-first": ("and-or",),
    "density-greedy": ("mssc", "laminar", "bipartite", "inforest", "multitree"),
    "density-oracle": ("gmssc",),
    "laminar-all-but-k": ("all-but-k",),
    "laminar-lp": ("laminar-gmssc",),
    "alpha-point-time": ("vertex-cover",),
    "alpha-point-interval": ("bipartite-release",),
    "all-but-one": ("all-but-one",),
    "shop-lp": ("shop-preemptive",),
    "shop-primal-dual": ("shop",),
    "shop-lp-order": ("shop-job-release",),
}
_PAGE = """# Guarantees and the worst ratios found

Each row sets an algorithm's guarantee beside the worst ratio to the optimum in a sweep of {count} instances of
size {size}, and in a hunt of {seconds:g} s from that size. Makespan rows have two machines. Where the guarantee
depends on the instance, it is the witness's. A ratio found is a lower bound on the true worst case, no more.

`python -m benchmarks.guarantees` writes this page and the witnesses. To confirm one:

```sh
orcp certify examples/worst/lpt-on-makespan-independent.json --algorithm lpt
```

{table}"""


def _hunted(subject: tuple[str, str, float]) -> tuple[Number, Instance]:
    name, family, seconds = subject
    found = orcp.hunt(family, SIZE, algorithm=name, time_limit=seconds)
    if found.ratio is None or found.violated:
        raise RuntimeError(f"{name} breaks its promise on {found.instance}")
    return found.ratio, found.instance


def main(root: Path = Path(), count: int = 100, seconds: float = 15) -> None:
    subjects = [(name, family, seconds) for name, families in SUBJECTS.items() for family in families]
    with get_context("spawn").Pool(CORES) as pool:
        hunts = pool.map(_hunted, subjects, chunksize=1)
    (root / "examples/worst").mkdir(parents=True, exist_ok=True)
    rows = []
    for (name, family, _), (hunted, witness) in zip(subjects, hunts):
        swept = orcp.sweep(family, [SIZE], count, algorithms=name).worst(name)
        if swept.ratio is None or swept.verdict == "violated":
            raise RuntimeError(f"{name} breaks its promise on {swept.record['instance']}")
        witness = from_json(swept.record["instance"]) if swept.ratio > hunted else witness
        path = f"examples/worst/{name}-on-{family}.json"
        orcp.save(replace(witness, name=""), root / path)
        (report,) = orcp.certify(witness, name).algorithms or ()
        link = f"[{Fraction(report.ratio_low or 0)}](../{path})"
        rows.append([f"`{name}`", family, report.guarantee, f"{float(swept.ratio):.3f}", f"{float(hunted):.3f}", link])
    table = markdown(["Algorithm", "Family", "Guarantee", "Sweep", "Hunt", "Witness"], rows)
    page = _PAGE.format(count=count, size=SIZE, seconds=seconds, table=table)
    (root / "docs/guarantees.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    typer.run(main)

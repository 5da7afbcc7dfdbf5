"""What a sweep says about each algorithm."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from orcp.formats.sheets import Cell
from orcp.problems.errors import InputError
from orcp.problems.numbers import Number, signed, to_text
from orcp.runs.sweeps.tasks import Record

VERDICTS = ("holds", "violated", "inconclusive", "no-guarantee")


@dataclass(frozen=True)
class Run:
    """One algorithm on one instance. The ratio is to the best known solution; None if it gave no answer."""

    record: Record
    ratio: Number | float | None
    guarantee: Number | None
    verdict: str
    is_optimal: bool
    failure: str | None
    solution: Record | None = None  # the algorithm's, where it is not the best


@dataclass(frozen=True)
class Summary:
    records: Sequence[Record]
    runs: Mapping[str, Sequence[Run]]  # by algorithm

    @property
    def violations(self) -> list[Record]:
        return [record for record in self.records if is_violation(record)]

    @property
    def errors(self) -> list[Record]:
        return [record for record in self.records if "error" in record]

    def remarks(self) -> list[str]:
        """What the table leaves unsaid."""
        counts = {
            "have a violation": len(self.violations),
            "crashed or hung": len(self.errors),
            "are not proven optimal, so their ratios may be higher": sum(
                r.get("status") == "feasible" for r in self.records
            ),
            "had an algorithm skipped": sum("skipped" in record for record in self.records),
        }
        return [f"{count} of {len(self.records)} instances {what}" for what, count in counts.items() if count]

    def ratios(self, name: str) -> list[Number | float]:
        return sorted(run.ratio for run in self.runs[name] if run.ratio is not None)

    def worst(self, name: str) -> Run:
        """A failure or a violation before any other run; then the highest ratio."""
        return max(self.runs[name], key=lambda run: (run.verdict == "violated", run.ratio is None, run.ratio or 0))

    def table(self) -> list[dict[str, Cell]]:
        """A row for each algorithm."""
        rows: list[dict[str, Cell]] = []
        for name, runs in self.runs.items():
            ratios = [float(ratio) for ratio in self.ratios(name)]
            claims = sorted({run.guarantee for run in runs if run.guarantee is not None})
            verdicts = Counter(run.verdict for run in runs)
            rows.append(
                {
                    "algorithm": name,
                    "runs": len(runs),
                    "mean": round(fmean(ratios), 4) if ratios else None,
                    "p95": round(ratios[math.ceil(0.95 * len(ratios)) - 1], 4) if ratios else None,
                    "worst": round(ratios[-1], 4) if ratios else None,
                    "optimal": round(fmean(run.is_optimal for run in runs), 4),
                    "guarantee": " to ".join(dict.fromkeys(map(to_text, claims[:1] + claims[-1:]))) or None,
                    **{verdict: verdicts[verdict] for verdict in VERDICTS},
                }
            )
        return rows


def is_violation(record: Record) -> bool:
    return any(report["verdict"] == "violated" for report in record.get("algorithms", ()))


def summarise(records: Sequence[Record]) -> Summary:
    runs = defaultdict(list)
    try:
        ordered = sorted(records, key=lambda record: (int(record["size"]), int(record["seed"])))
        for record in ordered:
            for report in record.get("algorithms", ()):
                runs[str(report["name"])].append(_run(record, report))
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError("a line of the sweep is damaged") from None
    return Summary(ordered, dict(runs))


def _run(record: Record, report: Record) -> Run:
    low, guarantee = (None if report[key] is None else signed(report[key], key) for key in ("ratio_low", "guarantee"))
    ratio = math.inf if low is None and report["objective"] is not None else low
    outcome = str(report["verdict"]), report["ratio_high"] == 1, report.get("failure"), report.get("solution")
    return Run(record, ratio, guarantee, *outcome)

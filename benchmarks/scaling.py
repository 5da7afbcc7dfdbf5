"""`python -m benchmarks.scaling`: one algorithm on huge input, with reading, the bound and the check."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import orcp
from benchmarks.measuring import markdown

# An mssc instance has 9 memberships for each element.
CASES = [
    ("list-scheduling", "makespan", 100_000, "100,000 jobs"),
    ("density-greedy", "mssc", 111_200, "1,000,000 memberships"),
]


def _seconds(algorithm: str, family: str, size: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.json")
        orcp.save(orcp.generate(family, size), path)
        started = time.perf_counter()
        command = [sys.executable, "-m", "orcp", "solve", str(path), "--algorithm", algorithm, "--json"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - started


def main() -> None:
    rows = []
    for algorithm, family, size, words in CASES:
        tenth, whole = (_seconds(algorithm, family, count) for count in (size // 10, size))
        rows.append([algorithm, words, f"{whole:.1f} s", f"{whole / tenth:.1f}"])
    print(markdown(["Algorithm", "Input", "Whole command", "Time over that for a tenth"], rows))


if __name__ == "__main__":
    main()

"""Usage: compare_examples.py FOLDER FOLDER. Each has a folder of results for each example."""

import csv
import sys
from pathlib import Path

TOLERANCE = 1e-6


def amplitudes(file: Path) -> dict[str, list[complex]]:
    """The norm and each complex column of a sweep.csv."""
    with file.open() as table:
        rows = list(csv.DictReader(table))
    names = [column[:-3] for column in rows[0] if column.endswith("_re") and column != "mu_re"]
    columns = {name: [complex(float(row[f"{name}_re"]), float(row[f"{name}_im"])) for row in rows] for name in names}
    return columns | {"norm": [complex(row["norm"]) for row in rows]}


def difference(first: Path, second: Path) -> float:
    """The largest in any row. Columns of one kind, such as all probes, are measured against their largest entry."""
    ours, theirs = amplitudes(first), amplitudes(second)
    worst = 0.0
    for kind in {name[:4] for name in ours}:
        pairs = [pair for name in ours if name[:4] == kind for pair in zip(ours[name], theirs[name], strict=True)]
        worst = max(worst, max(abs(a - b) for a, b in pairs) / (max(abs(a) for a, _ in pairs) or 1))
    return worst


def main() -> int:
    first, second = map(Path, sys.argv[1:])
    differences = {one.name: difference(one / "sweep.csv", second / one.name / "sweep.csv") for one in first.iterdir()}
    for name, size in sorted(differences.items()):
        print(f"{name:26}{size:.1e}")
    return 0 if max(differences.values()) <= TOLERANCE else 1


if __name__ == "__main__":
    raise SystemExit(main())

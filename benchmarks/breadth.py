"""`automatic` beside `direct` on small problems of many kinds, where it has the least to gain."""

import argparse
import tempfile
from pathlib import Path

from problems import Problem, generate
from runner import PROGRAM, hardware, median_run, publish_table, run

COUNTS = (50, 400, 2000)
SLOWEST = 1.25
GRACE_SECONDS = 0.2
MEMBRANE = (1000, 0.35)
"""With so many values, the membrane may take this share of the time."""
LONGEST_DIRECT_SECONDS = 3
"""Beyond this, `direct` is timed on fewer values and scaled."""


def seconds(problem: Problem, method: str, count: int, repeats: int, program: Path = PROGRAM) -> float:
    settings: dict[str, object] = {"Sweep/Values": problem.values.format(count), "Solver/Method": method}
    runs = [run(problem.prm, settings, must_converge=False, program=program) for _ in range(repeats)]
    return median_run(runs).solver_seconds


def measure(problem: Problem, repeats: int, other: Path | None) -> tuple[str, bool]:
    """A row of the table, and whether it meets the targets."""
    counts = [*COUNTS, MEMBRANE[0]] if problem.name == "membrane" else COUNTS
    cells = []
    is_met = True
    per_value = 0.0
    for count in counts:
        if per_value * count < LONGEST_DIRECT_SECONDS:
            per_value = seconds(problem, "direct", count, repeats) / count
        direct = per_value * count
        automatic = seconds(problem, "automatic", count, repeats)
        if other:
            theirs = seconds(problem, "automatic", count, repeats, other)
            print(f"{problem.name}, {count} values: {automatic:.3f} s, and {theirs:.3f} s in the other build")
        limit = MEMBRANE[1] * direct if count == MEMBRANE[0] else SLOWEST * direct + GRACE_SECONDS
        is_met = is_met and automatic <= limit
        cells.append(f"{automatic:.2f} / {direct:.2f}" + ("" if automatic <= limit else " MISSED"))
    row = f"| {problem.name} | " + " | ".join(cells + [""] * (len(COUNTS) + 1 - len(cells))) + " |"
    print(row, flush=True)
    return row, is_met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", nargs="+", metavar="NAME", help="run these alone, and leave docs/ as it is")
    parser.add_argument("--prm", nargs=3, action="append", default=[], metavar=("NAME", "FILE", "VALUES"),
                        help="add any problem; {} in its values stands for their number")
    parser.add_argument("--against", type=Path, metavar="PROGRAM", help="time `automatic` in another build too")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        added = [Problem(name, Path(file).resolve(), values) for name, file, values in arguments.prm]
        chosen = [one for one in generate(Path(folder)) + added if not arguments.only or one.name in arguments.only]
        outcomes = [measure(problem, arguments.repeats, arguments.against) for problem in chosen]

    if not arguments.only:
        header = ["| Problem | " + " | ".join(f"{count:,} values" for count in (*COUNTS, MEMBRANE[0])) + " |"]
        method = f"\nOne process on {hardware()}; the median of {arguments.repeats}."
        rule = "|---" * (len(COUNTS) + 2) + "|"
        publish_table("breadth", "\n".join([*header, rule, *(row for row, _ in outcomes), method]))
    return 0 if all(is_met for _, is_met in outcomes) else 1


if __name__ == "__main__":
    raise SystemExit(main())

"""Whether `Error tolerance` holds against `direct`, and what it costs beside a well-chosen `Tolerance`."""

import argparse
import tempfile
from pathlib import Path

from problems import Problem, generate
from runner import ROOT, Run, complex_in, publish_table, run

ASKED = (1e-2, 1e-4, 1e-6)
TOLERANCES = [10.0**-k for k in range(1, 15)]
LOOSE = 0.5
"""A `Tolerance` that leaves the `Error tolerance` to decide."""
DEEPEST_DIP = 1e-12


def errors(ours: Run, reference: Run) -> list[float]:
    """For each row of the reference, the largest relative error in the norm, the probes and the outputs."""
    right = reference.tables["sweep"]
    stride = (len(ours.tables["sweep"]) - 1) // (len(right) - 1)
    names = [key[:-3] for key in right[0] if key.endswith("_re") and key != "mu_re"]
    floors = {name: DEEPEST_DIP * max(abs(complex_in(row, name)) for row in right) for name in names}
    return [
        max([
            abs(float(row["norm"]) / float(other["norm"]) - 1),
            *(
                abs(complex_in(row, name) - complex_in(other, name)) / max(abs(complex_in(other, name)), floor)
                for name, floor in floors.items()
            ),
        ])
        for row, other in zip(ours.tables["sweep"][::stride], right, strict=True)
    ]


def share_within(found: list[float], asked: float) -> float:
    return sum(error <= asked for error in found) / len(found)


def holds(found: list[float], asked: float) -> bool:
    return max(found) <= 10 * asked and share_within(found, asked) >= 0.99


def measure(problem: Problem, count: int, stride: int) -> list[tuple[str, bool]]:
    """`direct` checks every `stride`th of the `count` values."""

    def solve(n_values: int, settings: dict[str, object]) -> Run:
        sweep: dict[str, object] = {"Sweep/Values": problem.values.format(n_values), "Solver/Spot checks": 0}
        return run(problem.prm, sweep | settings, must_converge=False)

    reference = solve((count - 1) // stride + 1, {"Solver/Method": "direct"})
    by_residual: dict[float, Run] = {}
    rows = []
    for asked in ASKED:
        ours = solve(count, {"Solver/Error tolerance": asked, "Solver/Tolerance": LOOSE})
        found = errors(ours, reference)
        solves = ours.summary["triangular_solves"]
        rival = None
        for tolerance in TOLERANCES:
            if tolerance not in by_residual:
                by_residual[tolerance] = solve(count, {"Solver/Tolerance": tolerance})
            if holds(errors(by_residual[tolerance], reference), asked):
                rival = (tolerance, by_residual[tolerance].summary["triangular_solves"])
                break
        is_met = holds(found, asked) and (rival is None or solves <= 2 * rival[1])
        row = (
            f"| {problem.name} | {asked:.0e} | {ours.summary['converged']} of {count} | {max(found):.0e} "
            f"| {share_within(found, asked):.1%} | {solves} | "
            + ("none" if rival is None else f"{rival[1]} at {rival[0]:.0e}")
            + (" |" if is_met else " MISSED |")
        )
        print(row, flush=True)
        rows.append((row, is_met))
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prm", nargs=3, action="append", default=[], metavar=("NAME", "FILE", "VALUES"),
                        help="add any problem; {} in its values stands for their number")
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        small = {problem.name: problem for problem in generate(Path(folder))}
        rows = measure(small["band_gap"], 1000, 1) + measure(small["beam"], 400, 1)
    large = [Problem("cavity", ROOT / "prm/lossy_cavity.prm", "linspace(5, 30, {})")]
    for problem in large + [Problem(name, Path(file).resolve(), values) for name, file, values in arguments.prm]:
        rows += measure(problem, 1000, 9)

    header = "| Problem | Asked | Converged | Worst error | Within | Solves | Solves of the loosest `Tolerance` |"
    publish_table("errors", "\n".join([header, "|---" * 7 + "|", *(row for row, _ in rows)]))
    return 0 if all(is_met for _, is_met in rows) else 1


if __name__ == "__main__":
    raise SystemExit(main())

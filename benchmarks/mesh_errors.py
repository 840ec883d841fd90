"""Whether `Mesh tolerance` holds on problems with known solutions."""

import argparse
import re
import tempfile
from pathlib import Path

import numpy as np

from known_solutions import CALIBRATION, PROBLEMS, Problem
from runner import Line, Row, Run, column, complex_in, errors_in_band, hardware, report, run
from series import Array

TOLERANCES = [5e-2, 1e-2, 1e-3]
LEAST_SHARE = 0.95
WORST_RATIO = 3
TARGET = f"{LEAST_SHARE:.0%} within, and {WORST_RATIO} times"
SOLVED = ("converged", "rounding limit")
"""The statuses with which a row claims to be right."""


def result_in(row: Row, name: str) -> complex | list[complex]:
    if name in row:
        return float(row[name])
    if f"{name}_re" in row:
        return complex_in(row, name)
    return [complex_in(row, f"{name}_{axis}") for axis in "xyz" if f"{name}_{axis}_re" in row]


def true_errors(problem: Problem, ours: Run) -> Array:
    """For each row, the largest error among the results that are known."""
    rows = ours.tables["sweep"]
    names = ["source", *re.findall(r"(\w+):", str((problem.further or {}).get("Sweep/Parameters", "")))]
    cases = np.array([column(rows, name) for name in names]).T
    errors = np.zeros(len(rows))
    for case in np.unique(cases, axis=0):
        indices = np.flatnonzero(np.all(cases == case, axis=1))
        own = [rows[k] for k in indices]
        values = np.array(column(own, "mu_re"))
        for name, exact in problem.solution(values, dict(zip(names, case))).items():
            found = np.array([result_in(row, name) for row in own])
            errors[indices] = np.maximum(errors[indices], errors_in_band(values, found, exact))
    return errors


def measure(problem: Problem, prm: Path, tolerance: float, settings: dict[str, object]) -> tuple[str, bool]:
    """The figures, and whether they meet the target. A run that vouches for no row shows nothing, and misses it."""
    output = prm.parent / f"{tolerance:.0e}"
    try:
        ours = run(prm, {"Discretization/Mesh tolerance": tolerance, "Output directory": output} | settings,
                   ranks=None, must_converge=False)
    except SystemExit as failure:
        print(failure)
        return "The run failed", False
    rows, errors = ours.tables["sweep"], true_errors(problem, ours)
    (prm.parent / f"{output.name}.csv").write_text("mu,source,status,mesh_error,true_error\n" + "".join(
        f"{row['mu_re']},{row['source']},{row['status']},{row['mesh_error']},{error}\n"
        for row, error in zip(rows, errors)))

    ratios = errors[[row["status"] in SOLVED for row in rows]] / tolerance
    figures = (f"{ours.summary['unknowns']:,} unknowns, {ours.wall_seconds:.1f} s; "
               f"{len(ratios) / len(rows):.0%} converged")
    if len(ratios) == 0:
        return figures, False
    share = np.mean(ratios <= 1)
    figures += f", {share:.1%} of those within, the worst at {ratios.max():.2g} times"
    return figures, bool(share >= LEAST_SHARE and ratios.max() <= WORST_RATIO)


def main() -> int:
    known = PROBLEMS | CALIBRATION
    parser = argparse.ArgumentParser(description=__doc__, epilog="Only a run with the defaults is published.")
    parser.add_argument("problems", nargs="*", metavar="PROBLEM", help=f"any of {', '.join(known)}")
    parser.add_argument("--calibration", action="store_true", help=f"run {', '.join(CALIBRATION)}")
    parser.add_argument("--tolerances", nargs="+", type=float, default=TOLERANCES)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="a setting for every run")
    parser.add_argument("--keep", type=Path, metavar="FOLDER",
                        help="keep the inputs, the outputs, and each row's estimated and true error")
    arguments = parser.parse_args()
    if unknown := set(arguments.problems) - set(known):
        parser.error(f"there is no problem {', '.join(sorted(unknown))}")
    names = arguments.problems + list(CALIBRATION if arguments.calibration else []) or list(PROBLEMS)
    settings: dict[str, object] = dict(setting.split("=", 1) for setting in arguments.set)

    lines: list[Line] = []
    with tempfile.TemporaryDirectory() as temporary:
        for name in names:
            folder = (arguments.keep or Path(temporary)).resolve() / name
            folder.mkdir(parents=True, exist_ok=True)
            prm = known[name].write(folder)
            for tolerance in arguments.tolerances:
                what = f"`{name}` at {tolerance:.0e}"
                figures, is_met = measure(known[name], prm, tolerance, settings)
                print(f"{what}: {figures}", flush=True)
                lines.append((what, figures, TARGET, is_met))
    is_whole = names == list(PROBLEMS) and arguments.tolerances == TOLERANCES and not settings
    return report("mesh_errors" if is_whole else None, lines,
                  f"Whole runs on {hardware()}. Rows at the `rounding limit` count as converged.")


if __name__ == "__main__":
    raise SystemExit(main())

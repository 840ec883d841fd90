"""1,000 values on the plate at the paper's size, against a direct solve for each value."""

import argparse

from runner import ROOT, complex_in, hardware, median_run, run

N_VALUES = 1000
N_DIRECT = 10
"""Every 111th value, so that both runs have these."""
LEAST_SPEEDUP = 50
MOST_MEGABYTES = 4000


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()

    prm = ROOT / "prm" / "helmholtz_2d.prm"
    mesh = {"Mesh refinement/Initial global refinement": 4, "Discretization/Polynomial degree": 1}
    fast_settings = mesh | {"Sweep/Values": f"linspace(0.1, 3, {N_VALUES})"}
    direct_settings = mesh | {
        "Sweep/Values": f"linspace(0.1, 3, {N_DIRECT})",
        "Solver/Method": "direct",
    }
    pairs = [
        (run(prm, fast_settings, arguments.ranks), run(prm, direct_settings, arguments.ranks))
        for _ in range(arguments.repeats)
    ]
    fast, direct = (median_run(list(runs)) for runs in zip(*pairs))

    scaled = direct.solver_seconds * N_VALUES / N_DIRECT
    speedup = scaled / fast.solver_seconds
    shared_rows = fast.tables["sweep"][:: (N_VALUES - 1) // (N_DIRECT - 1)]
    difference = max(
        abs(complex_in(ours, "probe1") / complex_in(theirs, "probe1") - 1)
        for ours, theirs in zip(shared_rows, direct.tables["sweep"], strict=True)
    )

    print(f"{fast.summary['unknowns']:,} unknowns, {arguments.ranks} ranks on {hardware()}\n")
    print("| Method | Values | Solver time | Factorizations | Solves | Worst residual | Memory |")
    print("|---|---|---|---|---|---|---|")
    for one in (fast, direct):
        summary = one.summary
        print(
            f"| `{summary['method']}` | {summary['values']:,} | {one.solver_seconds:.1f} s "
            f"| {summary['factorizations']} | {summary['triangular_solves']} "
            f"| {summary['worst_residual']:.1e} | {summary['peak_memory_mb']:,.0f} MB |"
        )
    print(f"\n`direct` scaled to {N_VALUES:,} values: {scaled:,.0f} s, {speedup:.0f} times as long.")
    print(f"The first probe differs by at most a relative {difference:.1e}.")
    print("Seconds:", ", ".join(f"{k} {v:.1f}" for k, v in fast.summary["seconds"].items()))

    is_met = speedup >= LEAST_SPEEDUP and fast.summary["peak_memory_mb"] < MOST_MEGABYTES
    print(f"{LEAST_SPEEDUP} times faster in under {MOST_MEGABYTES} MB: {'met' if is_met else 'MISSED'}")
    return 0 if is_met else 1


if __name__ == "__main__":
    raise SystemExit(main())

"""100,000 values with probes on the large plate, against 1,000."""

from runner import LARGE_PLATE, ROOT, hardware, median_run, run

MOST_RATIO = 3


def main() -> int:
    prm = ROOT / "prm" / "helmholtz_2d.prm"
    rounds = [
        [run(prm, LARGE_PLATE | {"Sweep/Values": f"linspace(0.1, 3, {n})"}, 2) for n in (1000, 100000)]
        for _ in range(3)
    ]
    few, many = (median_run(list(runs)) for runs in zip(*rounds))

    print(f"{few.summary['unknowns']:,} unknowns, 2 ranks on {hardware()}")
    for one in (few, many):
        print(
            f"{one.summary['values']:,} values: solver {one.solver_seconds:.1f} s, "
            f"in all {one.summary['seconds']['total']:.1f} s"
        )
    ratio = many.solver_seconds / few.solver_seconds
    print(f"{ratio:.2f} times as long; under {MOST_RATIO}: {'met' if ratio < MOST_RATIO else 'MISSED'}")
    return 0 if ratio < MOST_RATIO else 1


if __name__ == "__main__":
    raise SystemExit(main())

"""The memory and time of the three variants as they iterate, in 1D with 50,000 unknowns."""

import math

from matplotlib import pyplot

from runner import ROOT, Run, column, hardware, median_run, run, save

METHODS = ("standard", "tensor", "low rank")
STEPS = 60
LEAST_SPEEDUP = 5
EXPONENTS = {"standard": 2, "tensor": 1, "low rank": 1}


def iterate(method: str, steps: int) -> Run:
    """So many steps at a value that they do not suffice for."""
    settings = {
        "Geometry model/Box/Repetitions": 12500,
        "Mesh refinement/Initial global refinement": 2,
        "Discretization/Polynomial degree": 1,
        "Sweep/Values": 6,
        "Solver/Method": method,
        "Solver/Maximum iterations": steps,
    }
    result = run(ROOT / "prm" / "absorbing_1d.prm", settings, must_converge=False)
    assert result.summary["iterations"] == steps, "the run ended early"
    return result


def main() -> int:
    runs = {method: median_run([iterate(method, STEPS) for _ in range(3)]) for method in METHODS}
    seconds = {
        method: one.solver_seconds - one.summary["seconds"]["triangular_solves"]
        for method, one in runs.items()
    }

    print(f"{runs['tensor'].summary['unknowns']:,} unknowns, {STEPS} steps, 1 rank on {hardware()}\n")
    print("| Method | Basis | Growth | Rise in resident memory | Time less solves | Speed-up |")
    print("|---|---|---|---|---|---|")
    figure, axes = pyplot.subplots(figsize=(5, 3.4))
    is_met = True
    for method, one in runs.items():
        megabytes = column(one.tables["convergence"], "basis_mb")
        exponent = math.log2(megabytes[STEPS - 1] / megabytes[STEPS // 2 - 1])
        rise = one.summary["peak_memory_mb"] - iterate(method, 1).summary["peak_memory_mb"]
        speedup = seconds["standard"] / seconds[method]
        print(
            f"| `{method}` | {megabytes[-1]:.0f} MB | m^{exponent:.2f} | {rise:.0f} MB "
            f"| {seconds[method]:.2f} s | {speedup:.1f} |"
        )
        is_met &= abs(exponent - EXPONENTS[method]) < 0.15
        is_met &= method == "standard" or speedup >= LEAST_SPEEDUP
        axes.loglog(range(1, STEPS + 1), megabytes, label=method)
    axes.set(xlabel="iteration m", ylabel="memory of the basis (MB)")
    axes.legend()
    save(figure, "variants_memory")

    print(f"\nGrowth as m², m and m, and {LEAST_SPEEDUP} times faster: {'met' if is_met else 'MISSED'}")
    return 0 if is_met else 1


if __name__ == "__main__":
    raise SystemExit(main())

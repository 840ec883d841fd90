"""Redraws the plots of Jarlebring and Correnty from runs of infgmres, into docs/images."""

import cmath
import math

from matplotlib import pyplot

from runner import LARGE_PLATE, ROOT, Run, column, complex_in, run, save

PRM = ROOT / "prm"
AS_IN_THE_PAPER = {"Solver/Expansion point": 0, "Solver/Scaling": 1}
STYLES = {"standard": "-o", "tensor": "--", "low rank": ":"}
DELAY_TOLERANCE = 1e-10


def history(prm: str, mu: float, method: str, settings: dict[str, object]) -> Run:
    """The run for one value, whose convergence.csv then has that value's residuals."""
    chosen = {"Sweep/Values": mu, "Solver/Method": method}
    return run(PRM / prm, AS_IN_THE_PAPER | settings | chosen, must_converge=False)


def draw_histories(
    name: str, prm: str, methods: dict[float, tuple[str, ...]], settings: dict[str, object]
) -> None:
    """For each value, the residual against the iteration and against the time."""
    figure, rows = pyplot.subplots(len(methods), 2, figsize=(9, 3 * len(methods)), sharey="row")
    for (by_step, by_time), (mu, names) in zip(rows, methods.items()):
        for method in names:
            table = history(prm, mu, method, settings).tables["convergence"]
            for axes, key in ((by_step, "iteration"), (by_time, "seconds")):
                residuals = column(table, "residual")
                axes.semilogy(column(table, key), residuals, STYLES[method], label=method, ms=3)
                axes.set(xlabel=key, title=f"mu = {mu}")
        by_step.set(ylabel="relative residual")
        by_step.legend()
    save(figure, name)


def delay_run(mu: float) -> Run:
    return history("time_delay.prm", mu, "standard", {"Solver/Tolerance": DELAY_TOLERANCE})


def draw_spectrum(resonances: list[complex], outliers: int) -> None:
    figure, (direct, reciprocal) = pyplot.subplots(1, 2, figsize=(9, 4))
    reciprocals = [1 / value for value in resonances]
    circle = [cmath.rect(abs(reciprocals[outliers]), k * math.pi / 100) for k in range(201)]
    for axes, points, title in (
        (direct, resonances, "resonances λ"),
        (reciprocal, reciprocals, "γ = 1/λ, the spectrum of the companion matrix"),
    ):
        axes.plot([z.real for z in points], [z.imag for z in points], "x")
        axes.set(title=title, xlabel="real part", ylabel="imaginary part")
        axes.axis("equal")
    reciprocal.plot([z.real for z in circle], [z.imag for z in circle], "--", label=f"j = {outliers}")
    reciprocal.legend()
    save(figure, "delay_spectrum")


def draw_delay_convergence(resonances: list[complex], outliers: int) -> None:
    figure, ((first, second), (steps, factors)) = pyplot.subplots(2, 2, figsize=(9, 6.4))
    for axes, mu in ((first, 0.01), (second, 0.1)):
        residuals = column(delay_run(mu).tables["convergence"], "residual")
        iterations = range(1, len(residuals) + 1)
        axes.semilogy(iterations, residuals, "-o", ms=3, label="observed")
        for j in (0, outliers):
            bound = [(mu / abs(resonances[j])) ** k for k in iterations]
            axes.semilogy(iterations, bound, "--", label=f"bound, j = {j}")
        axes.set(title=f"mu = {mu}", xlabel="iteration", ylabel="relative residual")
        axes.legend()

    values = [abs(resonances[0]) * k / 20 for k in range(1, 20)]
    histories = [column(delay_run(mu).tables["convergence"], "residual") for mu in values]
    counts = [next(k for k, r in enumerate(one, 1) if r < DELAY_TOLERANCE) for one in histories]
    steps.plot(values, counts, "-o", ms=3)
    steps.set(xlabel="mu", ylabel=f"iterations to reach {DELAY_TOLERANCE:g}")
    ratios = [[b / a for a, b in zip(one, one[1:n])] for one, n in zip(histories, counts)]
    factors.plot(values, [max(one) for one in ratios], "-o", ms=3, label="observed, worst step")
    means = [math.prod(one) ** (1 / len(one)) for one in ratios]
    factors.plot(values, means, "-s", ms=3, label="observed, mean")
    factors.plot(values, [mu / abs(resonances[0]) for mu in values], "--", label="bound, j = 0")
    factors.set(xlabel="mu", ylabel="convergence factor")
    factors.legend()
    save(figure, "delay_convergence")


def main() -> None:
    table = run(PRM / "time_delay.prm", {}).tables["resonances"]
    resonances = [complex_in(row, "mu") for row in table if float(row["residual"]) < 1e-4]
    draw_spectrum(resonances, outliers=4)
    draw_delay_convergence(resonances, outliers=4)

    every = tuple(STYLES)
    draw_histories("absorbing_1d", "absorbing_1d_differences.prm", {1.6: every, 2.5: every}, {})
    methods = {0.1: ("standard", "tensor"), 3.0: ("tensor",)}
    draw_histories("plate_convergence", "helmholtz_2d.prm", methods, LARGE_PLATE | {"Solver/Tolerance": 1e-10})


if __name__ == "__main__":
    main()

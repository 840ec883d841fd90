"""How time and memory grow with the problem, and shrink with the ranks."""

import argparse
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from runner import LARGE_CUBE, LARGE_PLATE, ROOT, Run, hardware, median_run, run

PLATE = ROOT / "prm" / "helmholtz_2d.prm"
CUBE = ROOT / "prm" / "helmholtz_3d.prm"
SWEEP: dict[str, object] = {"Sweep/Values": "linspace(0.1, 3, 1000)"}


def medians(repeats: int, *makers: Callable[[], Run]) -> list[Run]:
    rounds = [[make() for make in makers] for _ in range(repeats)]
    return [median_run(list(runs)) for runs in zip(*rounds)]


def judge(text: str, is_met: bool) -> bool:
    print(f"{text}: {'met' if is_met else 'MISSED'}")
    return is_met


def phases(repeats: int) -> bool:
    (plate,) = medians(repeats, lambda: run(PLATE, LARGE_PLATE | SWEEP | {"Output/Fields": 5}, 2))
    seconds = plate.summary["seconds"]
    return judge(
        f"Plate: mesh {seconds['mesh']:.1f} s and assembly {seconds['assembly']:.1f} s, under the solver's "
        f"{seconds['solver']:.1f} s; {seconds['output'] / 5:.2f} s a field, under 1 s",
        seconds["mesh"] + seconds["assembly"] < seconds["solver"] and seconds["output"] < 5,
    )


def ranks(repeats: int) -> bool:
    settings = LARGE_CUBE | SWEEP
    cores = sorted(os.sched_getaffinity(0))[:2]

    def on(core: int) -> Run:
        return run(CUBE, settings, core=core)

    def slower_of_two_at_once() -> Run:
        """Runs that never talk to each other show how much the two cores can give."""
        with ThreadPoolExecutor() as pool:
            return max(pool.map(on, cores), key=lambda one: one.solver_seconds)

    one, two, pair = medians(repeats, lambda: on(cores[0]), lambda: run(CUBE, settings, 2), slower_of_two_at_once)
    ratio = one.solver_seconds / two.solver_seconds
    ceiling = 2 * one.solver_seconds / pair.solver_seconds
    return judge(
        f"Cube: {one.solver_seconds:.1f} s on one core and {two.solver_seconds:.1f} s on 2 ranks, "
        f"{ratio:.2f} times as fast (two independent runs: {ceiling:.2f}), at least 1.5",
        ratio >= 1.5,
    )


def size(repeats: int) -> bool:
    def square(repetitions: int, refinement: int) -> Run:
        box = {
            "Geometry model/Model name": "box",
            "Geometry model/Box/Repetitions": f"{repetitions}, {repetitions}",
            "Mesh refinement/Initial global refinement": refinement,
        }
        return run(PLATE, SWEEP | box, 2)

    small, large = (one.summary for one in medians(repeats, lambda: square(5, 5), lambda: square(1, 9)))
    memory = large["peak_memory_mb"] / small["peak_memory_mb"]
    time = large["seconds"]["total"] / small["seconds"]["total"]
    return judge(
        f"Square, from {small['unknowns']:,} to {large['unknowns']:,} unknowns: {memory:.1f} times the "
        f"memory, at most 13; {time:.1f} times the time, at most 20",
        memory <= 13 and time <= 20,
    )


def iterative(_repeats: int) -> bool:
    settings = {
        "Geometry model/Box/Repetitions": "1, 1, 1",
        "Mesh refinement/Initial global refinement": 7,
        "Discretization/Polynomial degree": 1,
        "Solver/Inner solver": "iterative",
    }
    facts = run(CUBE, SWEEP | settings, 2).summary
    return judge(
        f"Cube by multigrid: {facts['unknowns']:,} unknowns, {facts['triangular_solves']} solves, solver "
        f"{facts['seconds']['solver']:.0f} s, in all {facts['seconds']['total']:.0f} s, worst residual "
        f"{facts['worst_residual']:.1e}, {facts['peak_memory_mb']:,.0f} MB, under 16,000",
        facts["peak_memory_mb"] < 16000,
    )


def main() -> int:
    checks = {check.__name__: check for check in (phases, ranks, size, iterative)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=checks, default=list(checks))
    arguments = parser.parse_args()
    print(hardware())
    return 0 if all([checks[name](arguments.repeats) for name in arguments.only]) else 1


if __name__ == "__main__":
    raise SystemExit(main())

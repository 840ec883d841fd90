"""How time and memory grow with the problem, and shrink with the ranks."""

import argparse
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from runner import LARGE_CUBE, LARGE_PLATE, ROOT, Line, Run, hardware, median_run, report, run

PLATE = ROOT / "prm" / "helmholtz_2d.prm"
CUBE = ROOT / "prm" / "helmholtz_3d.prm"
SWEEP: dict[str, object] = {"Sweep/Values": "linspace(0.1, 3, 1000)"}


def medians(repeats: int, *makers: Callable[[], Run]) -> list[Run]:
    rounds = [[make() for make in makers] for _ in range(repeats)]
    return [median_run(list(runs)) for runs in zip(*rounds)]


def phases(repeats: int) -> Line:
    (plate,) = medians(repeats, lambda: run(PLATE, LARGE_PLATE | SWEEP | {"Output/Fields": 5}, 2))
    seconds = plate.summary["seconds"]
    return (
        "Plate: mesh and assembly against the solver, and writing one field",
        f"{seconds['mesh']:.1f} + {seconds['assembly']:.1f} s against {seconds['solver']:.1f} s, "
        f"and {seconds['output'] / 5:.2f} s",
        "Less than the solver, and under 1 s",
        seconds["mesh"] + seconds["assembly"] < seconds["solver"] and seconds["output"] < 5,
    )


def ranks(repeats: int) -> Line:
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
    return (
        "Cube: 2 ranks against one core",
        f"{ratio:.2f} times as fast, where two independent runs reach {ceiling:.2f}",
        "1.5",
        ratio >= 1.5,
    )


def size(repeats: int) -> Line:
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
    return (
        f"Square, from {small['unknowns']:,} to {large['unknowns']:,} unknowns",
        f"{memory:.1f} times the memory, {time:.1f} times the time",
        "At most 13, and 20",
        memory <= 13 and time <= 20,
    )


def iterative(_repeats: int) -> Line:
    settings = {
        "Geometry model/Box/Repetitions": "1, 1, 1",
        "Mesh refinement/Initial global refinement": 7,
        "Discretization/Polynomial degree": 1,
        "Solver/Inner solver": "iterative",
    }
    facts = run(CUBE, SWEEP | settings, 2).summary
    return (
        f"Cube with {facts['unknowns']:,} unknowns and `Inner solver = iterative`, run once",
        f"{facts['seconds']['total']:.0f} s, {facts['peak_memory_mb'] / 1e3:.1f} GB, "
        f"residual {facts['worst_residual']:.0e}",
        "Under 16 GB",
        facts["peak_memory_mb"] < 16000,
    )


def main() -> int:
    checks = {check.__name__: check for check in (phases, ranks, size, iterative)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", nargs="+", choices=checks, help="run these alone, and leave docs/ as it is")
    arguments = parser.parse_args()
    lines = [checks[name](arguments.repeats) for name in arguments.only or checks]
    method = f"On {hardware()}; the median of {arguments.repeats}."
    return report(None if arguments.only else "scaling", lines, method)


if __name__ == "__main__":
    raise SystemExit(main())

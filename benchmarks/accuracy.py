"""The time to a given true error, in whole runs from start to end."""

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import room
from runner import ROOT, Line, Run, column, complex_in, errors_in_band, hardware, report, run

Settings = dict[str, object]

FROM_CAD: Settings = {"Geometry model/Model name": "cad", "Geometry model/CAD/File name": ROOT / "meshes" / "room.step"}
PERFORATED = ROOT / "benchmarks" / "perforated.prm"
HIGHEST_FREQUENCY = 700


@dataclass
class Timed:
    run: Run
    error: float

    @property
    def seconds(self) -> float:
        return self.run.wall_seconds

    def __str__(self) -> str:
        return f"{self.run.summary['unknowns']:,} unknowns, {self.error:.3%} off, {self.seconds:.1f} s"


def median_of(prm: Path, settings: Settings, options: argparse.Namespace, is_long: bool = False) -> Run:
    runs = [run(prm, settings, options.ranks, must_converge=False) for _ in range(1 if is_long else options.repeats)]
    return sorted(runs, key=lambda one: one.wall_seconds)[len(runs) // 2]


def time_room(settings: Settings, options: argparse.Namespace, is_long: bool = False) -> Timed:
    ours = median_of(room.PRM, settings, options, is_long)
    values = column(ours.tables["sweep"], "mu_re")
    timed = Timed(ours, room.error(room.responses_of(ours), room.modal_sum(values), values))
    print(timed, flush=True)
    return timed


def faster(what: str, ours: Timed, baseline: Timed, tolerance: float, target: float, is_bound: bool = False) -> Line:
    ratio = baseline.seconds / ours.seconds
    return (what, f"{ours}: {'over ' if is_bound else ''}{ratio:.1f} times as fast",
            f"{target} times, within {tolerance:.1%}", ratio >= target and ours.error <= tolerance)


def within_one_percent(folder: Path, options: argparse.Namespace) -> list[Line]:
    sizes = {2: options.quadratic_size or room.coarsest_size(folder, 2, 1e-2), 4: room.coarsest_size(folder, 4, 1e-2)}
    low, high = (time_room(room.on_mesh(folder, degree, size), options) for degree, size in sizes.items())
    automatic = time_room(FROM_CAD | {"Discretization/Mesh tolerance": 1e-2}, options)
    return [
        (f"Degree 2 on cells of {sizes[2]}", str(low), "Within 1.0%", low.error <= 1e-2),
        faster(f"Degree 4 on cells of {sizes[4]}", high, low, 1e-2, 12),
        faster("`Mesh tolerance = 1e-2`, from the STEP file", automatic, low, 1e-2, 5),
    ]


def within_one_permille(folder: Path, options: argparse.Namespace) -> list[Line]:
    """A search for the mesh of degree 2 would take hours. One that just misses gives a lower bound on its time."""
    low = time_room(room.on_mesh(folder, 2, options.finest_size), options, is_long=True)
    automatic = time_room(FROM_CAD | {"Discretization/Mesh tolerance": 1e-3}, options)
    return [
        (f"Degree 2 on cells of {options.finest_size}, run once", str(low),
         "Still over 0.1%, so that its time is a lower bound", low.error > 1e-3),
        faster("`Mesh tolerance = 1e-3`, from the STEP file", automatic, low, 1e-3, 25, is_bound=True),
    ]


def assembly(folder: Path, options: argparse.Namespace) -> list[Line]:
    lines = []
    for degree, size in ((4, 0.6), (5, 0.7), (6, 0.9)):
        seconds = median_of(room.PRM, room.on_mesh(folder, degree, size), options).summary["seconds"]
        share = seconds["assembly"] / seconds["total"]
        lines.append((f"Assembly at degree {degree}, on cells of {size}", f"{share:.0%} of {seconds['total']:.1f} s",
                      "Under a third", share < 1 / 3))
    return lines


def perforated(folder: Path, options: argparse.Namespace) -> list[Line]:
    """A single degree is tried from the highest down, for as long as it meets the tolerance."""
    tolerance = 5e-2
    sector: Settings = {"Geometry model/CAD/File name": PERFORATED.with_name("perforated_sector.geo"),
                        "Model/Acoustics/Port modes": 1, "Discretization/Mesh tolerance": tolerance / 10}
    reference = median_of(PERFORATED, sector, options, is_long=True)
    values = np.array(column(reference.tables["sweep"], "mu_re"))
    uncertainty = max(column(reference.tables["sweep"], "mesh_error"))

    def timed(settings: Settings) -> Timed:
        ours = median_of(PERFORATED, settings, options, is_long=True)
        waves = [[np.array([complex_in(row, name) for row in one.tables["sweep"]]) for one in (ours, reference)]
                 for name in ("reflection", "transmission")]
        result = Timed(ours, max(errors_in_band(values, *pair).max() for pair in waves))
        print(result, flush=True)
        return result

    def at_degree(degree: int) -> Timed:
        return timed({"Discretization/Mesh tolerance": "none", "Discretization/Polynomial degree": degree})

    by_cell = timed({"Discretization/Mesh tolerance": tolerance})
    degree = options.highest_degree
    single = at_degree(degree)
    while single.error <= tolerance and degree > 1 and (lower := at_degree(degree - 1)).error <= tolerance:
        degree, single = degree - 1, lower
    is_bound = single.error > tolerance
    return [
        ("The reference: a twelfth of the muffler, by symmetry",
         f"{reference.summary['unknowns']:,} unknowns, estimated error {uncertainty:.2%}",
         f"Within {tolerance / 10:.1%}", uncertainty <= tolerance / 10),
        (f"Degree {degree} in all cells", str(single),
         f"Still over {tolerance:.0%}, so that its time is a lower bound" if is_bound
         else f"The lowest degree within {tolerance:.0%}", True),
        faster("`Mesh tolerance = 5e-2`", by_cell, single, tolerance, 2, is_bound),
    ]


def large_room(folder: Path, options: argparse.Namespace) -> list[Line]:
    first, last = room.ROOM["values"][0], 2 * np.pi * HIGHEST_FREQUENCY / 343
    sweep: Settings = {"Sweep/Values": f"linspace({first}, {last}, 2000)"}
    ours = time_room(room.on_mesh(folder, options.large_degree, options.large_size) | sweep, options, is_long=True)
    resonances, gigabytes = room.count_resonances(first, last), ours.run.summary["peak_memory_mb"] / 1e3
    return [
        (f"Resonances up to {HIGHEST_FREQUENCY} Hz", f"{resonances:,}", "Over 1,000", resonances > 1000),
        (f"2,000 values at degree {options.large_degree}, on cells of {options.large_size}, run once", str(ours),
         "Within 1%", ours.error <= 1e-2),
        ("Memory", f"{gigabytes:.1f} GB", "12 GB", gigabytes <= 12),
    ]


TABLES = {
    "accuracy": {"percent": within_one_percent, "assembly": assembly},
    "permille": {"permille": within_one_permille},
    "perforated": {"perforated": perforated},
    "large_room": {"large_room": large_room},
}
"""The parts of each table."""


def main() -> int:
    names = [name for parts in TABLES.values() for name in parts]
    parser = argparse.ArgumentParser(description=__doc__, epilog="A table is published if all its parts have run.")
    parser.add_argument("parts", nargs="*", default=names, metavar="PART", help=f"any of {', '.join(names)}")
    parser.add_argument("--ranks", type=int, help="by default, the program takes as many as it likes")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--quadratic-size", type=float, help="of the cells for degree 2 at 1%%, to spare the search")
    parser.add_argument("--finest-size", type=float, default=0.062, help="of the smallest cells for degree 2")
    parser.add_argument("--highest-degree", type=int, default=8, choices=range(1, 9), help="for the muffler")
    parser.add_argument("--large-degree", type=int, default=8)
    parser.add_argument("--large-size", type=float, default=0.52)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(names):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")

    ranks = "Without `mpirun`" if options.ranks is None else f"With `mpirun -np {options.ranks}`"
    exit_code = 0
    with tempfile.TemporaryDirectory() as folder:
        for mark, parts in TABLES.items():
            chosen = [part for name, part in parts.items() if name in options.parts]
            if chosen:
                lines = [line for part in chosen for line in part(Path(folder), options)]
                repeats = f"the median of {options.repeats}" if mark in ("accuracy", "permille") else "one run of each"
                method = f"{ranks}, on {hardware()}; {repeats}."
                exit_code |= report(mark if len(chosen) == len(parts) else None, lines, method)
    return exit_code


if __name__ == "__main__":
    raise SystemExit(main())

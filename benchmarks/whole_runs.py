"""Large runs from the start of the process to its end: without mpirun, against another build, and in memory."""

import argparse
import os
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from runner import LARGE_PLATE, ROOT, Line, Run, hardware, report, run

PLATE = partial(
    run,
    ROOT / "prm/helmholtz_2d.prm",
    LARGE_PLATE | {"Sweep/Values": "linspace(0.1, 3, 1000)", "Output/Fields": 10},
)
ROOM_CELL_SIZE = 0.07
"""It gives over 500,000 unknowns."""


def medians(repeats: int, makers: list[Callable[[], Run]]) -> list[float]:
    rounds = [[make().wall_seconds for make in makers] for _ in range(repeats)]
    return [statistics.median(seconds) for seconds in zip(*rounds)]


def plate(repeats: int, other: Path | None) -> list[Line]:
    cores = len(os.sched_getaffinity(0))
    makers: list[Callable[[], Run]] = [partial(PLATE, ranks) for ranks in (None, cores, 1)]
    if other:
        makers.append(partial(PLATE, cores, program=other))
    alone, on_all, on_one, *others = medians(repeats, makers)
    best = min(on_all, on_one)
    lines = [
        (
            "Plate without `mpirun`, against the better of one rank and one for each core",
            f"{alone:.1f} s, which is {alone / best:.2f} times {best:.1f} s",
            "At most 1.25",
            alone <= 1.25 * best,
        )
    ]
    for seconds in others:
        words = subprocess.run([str(other), "--version"], check=True, capture_output=True, text=True).stdout.split()
        figures = f"{seconds / on_all:.2f} times as fast as its {seconds:.1f} s"
        lines.append((f"Plate on {cores} ranks, against version {words[-1]}", figures, "1.4", seconds >= 1.4 * on_all))
    return lines


def large_room() -> Line:
    with tempfile.TemporaryDirectory() as folder:
        mesh = Path(folder) / "room.msh"
        size = ["-setnumber", "size", str(ROOM_CELL_SIZE)]
        subprocess.run(["gmsh", "-3", "-v", "0", *size, f"{ROOT}/meshes/room.geo", "-o", str(mesh)], check=True)
        settings: dict[str, object] = {"Geometry model/Mesh file/File name": mesh, "Solver/Tolerance": 1e-8}
        room = run(ROOT / "prm/room.prm", settings, None)
    facts = room.summary
    return (
        f"Room with {facts['unknowns']:,} unknowns, run once",
        f"{room.wall_seconds:.0f} s, {facts['peak_memory_mb'] / 1e3:.1f} GB, residual {facts['worst_residual']:.0e}",
        "1e-8 in 12 GB",
        facts["unknowns"] >= 500_000 and facts["worst_residual"] <= 1e-8 and facts["peak_memory_mb"] <= 12_000,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--against", type=Path, metavar="PROGRAM", help="time the plate with another build too")
    arguments = parser.parse_args()

    lines = [*plate(arguments.repeats, arguments.against), large_room()]
    return report("whole runs", lines, f"On {hardware()}; the median of {arguments.repeats}.")


if __name__ == "__main__":
    raise SystemExit(main())

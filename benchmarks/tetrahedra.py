"""The room on its tetrahedra: what mesh and assembly cost, and how that grows with the mesh."""

import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from runner import ROOT, hardware, median_run, publish_table, run

ROOM = ROOT / "prm" / "room.prm"
MOST_SHARE = 0.2
MOST_GROWTH = 15
SIZES = (0.14, 0.0644)
"""They give about 50,000 and 500,000 tetrahedra."""


@dataclass
class Cost:
    cells: str
    seconds: float
    megabytes: float


def cost_of_assembly(size: float) -> Cost:
    """Of `--validate`, which reads the mesh, distributes it and assembles."""
    with tempfile.TemporaryDirectory() as folder:
        mesh = Path(folder) / "room.msh"
        geometry = ROOT / "meshes" / "room.geo"
        subprocess.run(["gmsh", "-3", "-v", "0", "-setnumber", "size", str(size), geometry, "-o", mesh], check=True)
        command = [f"{ROOT}/build/infgmres", "--validate", str(ROOM)]
        command += ["--set", f"Geometry model/Mesh file/File name={mesh}"]
        log = Path(folder) / "log"
        start = time.perf_counter()
        with log.open("w") as out:
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=out).pid, 0)
        seconds = time.perf_counter() - start
        cells = re.search(r"Mesh: (\S+) cells", log.read_text())
        if status != 0 or cells is None:
            raise SystemExit(" ".join(command))
        return Cost(cells[1], seconds, usage.ru_maxrss / 1e3)


def main() -> int:
    seconds = median_run([run(ROOM, {}) for _ in range(3)]).summary["seconds"]
    share = (seconds["mesh"] + seconds["assembly"]) / seconds["total"]
    small, large = (cost_of_assembly(size) for size in SIZES)
    growths = (large.seconds / small.seconds, large.megabytes / small.megabytes)

    table = f"""| What | Measured | Target |
|---|---|---|
| Mesh and assembly of `prm/room.prm` | {share:.0%} of {seconds["total"]:.1f} s | Under {MOST_SHARE:.0%} |
| The same from {small.cells} to {large.cells} tetrahedra | {growths[0]:.1f} times the time ({large.seconds:.0f} s), \
{growths[1]:.1f} times the memory ({large.megabytes:,.0f} MB) | Under {MOST_GROWTH} each |

One process on {hardware()}."""
    print(table)
    publish_table("tetrahedra", table)
    return 0 if share < MOST_SHARE and max(growths) < MOST_GROWTH else 1


if __name__ == "__main__":
    raise SystemExit(main())

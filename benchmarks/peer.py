"""The room within 1% of the modal sum against FEniCSx, from start to end. Each has its own best degree and mesh."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import room
from runner import ROOT, Line, hardware, report, run

TARGET = 50
TOLERANCE = 1e-2
VALUES: list[float] = room.ROOM["values"]
SAMPLE = VALUES[::25]
"""The values on which FEniCSx tries each degree."""


@dataclass
class Attempt:
    seconds: float
    """For all values, scaled from those that were solved."""
    responses: room.Responses


def ours(folder: Path, degree: int, size: float, ranks: int) -> Attempt:
    done = run(room.PRM, room.on_mesh(folder, degree, size), ranks)
    return Attempt(done.wall_seconds, room.responses_of(done))


def theirs(folder: Path, degree: int, size: float, ranks: int, values: list[float] = VALUES) -> Attempt:
    petsc = max(Path("/usr/lib/petscdir").glob("petsc3*/*-complex"))
    settings = {"PETSC_DIR": str(petsc), "OPENBLAS_NUM_THREADS": "1", "OMPI_ALLOW_RUN_AS_ROOT": "1",
                "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    job, result = folder / "job.json", folder / "result.npz"
    job.write_text(json.dumps(room.ROOM | {"values": values}))
    arguments = [ROOT / "benchmarks/peer_fenicsx.py", room.make_mesh(folder, size), degree, job, result]
    start = time.perf_counter()
    done = subprocess.run(["mpirun", "-np", str(ranks), sys.executable, *map(str, arguments)],
                          env=os.environ | settings, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        raise SystemExit(done.stdout + done.stderr)
    with np.load(result) as saved:
        return Attempt(seconds + saved["loop_seconds"] * (len(VALUES) / len(values) - 1), saved["responses"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--degrees", type=int, nargs="+", default=[4, 5, 6, 7, 8], choices=room.FIRST_SIZE)
    options = parser.parse_args()
    subprocess.run([ROOT / "scripts/setup", "python3-dolfinx-complex"], check=True)

    def their_responses(folder: Path, degree: int, size: float, values: list[float]) -> room.Responses:
        return theirs(folder, degree, size, options.ranks, values).responses

    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        our_trials, their_trials = {}, {}
        for degree in options.degrees:
            # FEniCSx compiles its forms during the search, which is not timed.
            pair = degree, room.coarsest_size(folder, degree, TOLERANCE, their_responses)
            their_trials[pair] = theirs(folder, *pair, options.ranks, SAMPLE).seconds
            pair = degree, room.coarsest_size(folder, degree, TOLERANCE)
            our_trials[pair] = ours(folder, *pair, options.ranks).seconds
        best = [min(trials, key=trials.__getitem__) for trials in (our_trials, their_trials)]
        rounds = [(ours(folder, *best[0], options.ranks), theirs(folder, *best[1], options.ranks))
                  for _ in range(options.repeats)]

    exact = room.modal_sum(VALUES)
    seconds = [statistics.median(attempt.seconds for attempt in side) for side in zip(*rounds)]
    lines: list[Line] = []
    for name, (degree, size), own, attempt in zip(("infgmres", "FEniCSx"), best, seconds, rounds[0]):
        error = room.error(attempt.responses, exact, VALUES)
        lines.append((f"{name}, at degree {degree} on cells of {size}", f"{own:.1f} s, {error:.2%} off",
                      f"Within {TOLERANCE:.0%}", error <= TOLERANCE))
    ratio = seconds[1] / seconds[0]
    lines.append(("Times as fast as FEniCSx", f"{ratio:.1f}", str(TARGET), ratio >= TARGET))
    tried = ", ".join(f"{own:.0f} s at degree {degree} on {size}" for (degree, size), own in their_trials.items())
    return report("peer", lines, f"{options.ranks} ranks on {hardware()}; the median of {options.repeats}, with all "
                  f"values solved.\nScaled from {len(SAMPLE)} values, FEniCSx takes {tried}.")


if __name__ == "__main__":
    raise SystemExit(main())

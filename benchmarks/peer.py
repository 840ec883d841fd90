"""The room against FEniCSx, from the start of the process to its end, with both errors against the modal sum."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from runner import ROOT, complex_in, hardware, publish_table, run

Responses = NDArray[np.complex128]
"""A row for each value, and a column for each probe."""

TARGET = 70
ROOM: dict[str, Any] = {
    "sides": [4, 3, 2.5],
    "source": [1.1, 1, 1.2],
    "width": 0.3,
    "loss": 0.02,
    "values": np.linspace(0.5, 4.5, 400).tolist(),
    "probes": [[0.5, 0.5, 0.5], [3.5, 0.4, 0.7], [0.6, 2.6, 0.4], [3.3, 2.4, 0.6],
               [0.4, 0.6, 2.1], [3.6, 0.7, 1.9], [0.7, 2.3, 2.2], [2.9, 2.1, 1.7]],
}
"""What prm/room.prm says."""


def modal_sum(n_modes: int = 50) -> Responses:
    """The source is a product of three Gaussians, so each mode's share is one of three integrals along the axes."""
    shares, squares = np.ones((1, len(ROOM["probes"]))), np.zeros(1)
    for d, side in enumerate(ROOM["sides"]):
        k = np.pi * np.arange(n_modes) / side
        x = (np.arange(4000) + 0.5) * side / 4000
        means = np.cos(np.outer(k, x)) @ np.exp(-(((x - ROOM["source"][d]) / ROOM["width"]) ** 2)) / len(x)
        own = (np.where(k > 0, 2, 1) * means)[:, None] * np.cos(np.outer(k, np.array(ROOM["probes"])[:, d]))
        shares = (shares[:, None] * own).reshape(-1, own.shape[1])
        squares = np.add.outer(squares, k**2).ravel()
    return np.array([1 / (mu**2 * (1 + ROOM["loss"] * 1j) - squares) @ shares for mu in ROOM["values"]])


def ours(ranks: int) -> tuple[float, Responses]:
    start = time.perf_counter()
    rows = run(ROOT / "prm/room.prm", {}, ranks).tables["sweep"]
    seconds = time.perf_counter() - start
    return seconds, np.array([[complex_in(row, f"probe{k + 1}") for k in range(len(ROOM["probes"]))] for row in rows])


def theirs(ranks: int, values: list[float]) -> tuple[float, Responses]:
    petsc = max(Path("/usr/lib/petscdir").glob("petsc3*/*-complex"))
    settings = {"PETSC_DIR": str(petsc), "OPENBLAS_NUM_THREADS": "1", "OMPI_ALLOW_RUN_AS_ROOT": "1",
                "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    with tempfile.TemporaryDirectory() as folder:
        job, result = Path(folder) / "job.json", Path(folder) / "result.npy"
        job.write_text(json.dumps(ROOM | {"values": values}))
        files = [ROOT / "benchmarks/peer_fenicsx.py", ROOT / "meshes/room.msh", job, result]
        start = time.perf_counter()
        subprocess.run(["mpirun", "-np", str(ranks), sys.executable, *map(str, files)], env=os.environ | settings,
                       check=True)
        return time.perf_counter() - start, np.load(result)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    subprocess.run([ROOT / "scripts/setup", "python3-dolfinx-complex"], check=True)
    theirs(1, [1.0])  # FEniCSx compiles its forms once, which is not timed.

    rounds = [(ours(arguments.ranks), theirs(arguments.ranks, ROOM["values"])) for _ in range(arguments.repeats)]
    seconds = [statistics.median(one[side][0] for one in rounds) for side in (0, 1)]
    exact = modal_sum()
    text = "| Program | From start to end | Times as long | Error |\n|---|---|---|---|\n"
    for name, own, (_, responses) in zip(("infgmres", "FEniCSx"), seconds, rounds[0]):
        error = np.max(np.linalg.norm(responses - exact, axis=1) / np.linalg.norm(exact, axis=1))
        text += f"| {name} | {own:.1f} s | {own / seconds[0]:.1f} | {error:.2%} |\n"
    text += f"\n{arguments.ranks} ranks on {hardware()}; the median of {arguments.repeats}."
    print(text)
    publish_table("peer", text)
    return 0 if seconds[1] >= TARGET * seconds[0] else 1


if __name__ == "__main__":
    raise SystemExit(main())

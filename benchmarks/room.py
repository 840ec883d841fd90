"""The room of prm/room.prm: its meshes, the sum over its modes, and the error of a sweep against that sum."""

import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from runner import ROOT, Run, complex_in, errors_in_band, run

Responses = NDArray[np.complex128]
"""A row for each value, and a column for each probe."""

PRM = ROOT / "prm" / "room.prm"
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

HIGHEST_WAVE_NUMBER = 40
"""Of the modes along each axis. The source's share of a mode beyond it is below 1e-7."""

FIRST_SIZE = {2: 0.13, 3: 0.38, 4: 0.7, 5: 1.2, 6: 2.0, 7: 2.0, 8: 4.0}
"""For each degree, where the search for a mesh starts: at one that misses 1%, or the coarsest there is."""
STEP = 0.95
"""From one cell size of a search to the next."""
HARDEST = slice(-39, None, 2)
"""The values that try a mesh first, since most meshes fail on them."""


def modes(highest: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The squared wave number of each mode, and what it adds to each probe.

    The source is a product of three Gaussians, so each mode's share is one of three integrals along the axes.
    """
    shares, squares = np.ones((1, len(ROOM["probes"]))), np.zeros(1)
    for d, side in enumerate(ROOM["sides"]):
        k = np.arange(0, highest, np.pi / side)
        x = (np.arange(4000) + 0.5) * side / 4000
        means = np.cos(np.outer(k, x)) @ np.exp(-(((x - ROOM["source"][d]) / ROOM["width"]) ** 2)) / len(x)
        own = (np.where(k > 0, 2, 1) * means)[:, None] * np.cos(np.outer(k, np.array(ROOM["probes"])[:, d]))
        shares = (shares[:, None] * own).reshape(-1, own.shape[1])
        squares = np.add.outer(squares, k**2).ravel()
    return squares, shares


def modal_sum(values: list[float]) -> Responses:
    squares, shares = modes(HIGHEST_WAVE_NUMBER)
    complex_shares = shares.astype(complex)
    return np.array([1 / (mu**2 * (1 + ROOM["loss"] * 1j) - squares) @ complex_shares for mu in values])


def count_resonances(first: float, last: float) -> int:
    squares, _ = modes(last)
    return int(np.sum((first**2 <= squares) & (squares <= last**2)))


def error(responses: Responses, exact: Responses, values: list[float]) -> float:
    """That of the worst probe at the worst value, as `mesh_error` defines it."""
    return max(float(errors_in_band(np.array(values), *probe).max()) for probe in zip(responses.T, exact.T))


def responses_of(ours: Run) -> Responses:
    names = [f"probe{k + 1}" for k in range(len(ROOM["probes"]))]
    return np.array([[complex_in(row, name) for name in names] for row in ours.tables["sweep"]])


def make_mesh(folder: Path, size: float) -> Path:
    mesh = folder / f"room_{size}.msh"
    if not mesh.exists():
        geometry = ROOT / "meshes" / "room.geo"
        subprocess.run(["gmsh", "-3", "-v", "0", "-setnumber", "size", str(size), geometry, "-o", mesh], check=True)
    return mesh


def on_mesh(folder: Path, degree: int, size: float) -> dict[str, object]:
    """The settings for this degree, on cells of this size."""
    return {"Geometry model/Mesh file/File name": make_mesh(folder, size), "Discretization/Polynomial degree": degree}


def solve(folder: Path, degree: int, size: float, values: list[float]) -> Responses:
    sweep: dict[str, object] = {"Sweep/Values": "; ".join(map(str, values))}
    return responses_of(run(PRM, on_mesh(folder, degree, size) | sweep, ranks=None))


def coarsest_size(folder: Path, degree: int, tolerance: float,
                  solver: Callable[[Path, int, float, list[float]], Responses] = solve) -> float:
    """The first of ever smaller cell sizes at which this degree meets the tolerance."""
    values = ROOM["values"]
    exact = modal_sum(values)

    def meets(size: float, chosen: slice) -> bool:
        responses = exact.copy()
        responses[chosen] = solver(folder, degree, size, values[chosen])
        found = error(responses, exact, values)
        print(f"Degree {degree}, cells of {size}, {len(values[chosen])} values: {found:.2%}", flush=True)
        return found <= tolerance

    size, tried = FIRST_SIZE[degree], b""
    while True:
        mesh = make_mesh(folder, size).read_bytes()
        if mesh != tried and meets(size, HARDEST) and meets(size, slice(None)):
            return size
        size, tried = round(STEP * size, 3), mesh

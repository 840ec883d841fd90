"""Small problems of many kinds, written as `matrices` models."""

from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp

Matrix = Any
"""A sparse matrix or an array."""


@dataclass
class Problem:
    name: str
    prm: Path
    values: str
    """With {} for their number."""


def units(n: int, *rows: int) -> Matrix:
    return sp.identity(n, format="csc")[:, list(rows)]


def grid(*sides: int) -> Matrix:
    """Second differences, with fixed ends."""
    return reduce(sp.kronsum, [sp.diags([-1, 2.0, -1], [-1, 0, 1], (n, n)) for n in sides]).tocsr()


def beam(cells: int) -> tuple[Matrix, Matrix]:
    """Stiffness and mass of a simply supported beam of Hermite elements."""
    h = 1 / cells
    lengths = np.outer([1, h, 1, h], [1, h, 1, h])
    k = 36.458 / h**3 * lengths * [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    m = 0.674 * h / 420 * lengths * [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
    free = [*range(1, 2 * cells), 2 * cells + 1]
    picks = [sp.eye(4, 2 * cells + 2, 2 * cell).tocsc()[:, free] for cell in range(cells)]
    return sum(p.T @ sp.csr_matrix(k) @ p for p in picks), sum(p.T @ sp.csr_matrix(m) @ p for p in picks)


def generate(folder: Path) -> list[Problem]:
    problems: list[Problem] = []
    random = np.random.default_rng(0)

    def add(name: str, terms: list[tuple[Matrix, str]], b: Matrix, outputs: list[int], values: str) -> None:
        own = folder / name
        own.mkdir()
        files = {"b": b, "C": units(b.shape[0], *outputs)} | {f"A{j}": term[0] for j, term in enumerate(terms)}
        for file, matrix in files.items():
            scipy.io.mmwrite(str(own / f"{file}.mtx"), sp.coo_matrix(matrix), precision=17)
        listed = "; ".join(f"A{j}.mtx: {term[1]}" for j, term in enumerate(terms))
        (own / "a.prm").write_text(
            f"subsection Model\n set Model name = matrices\n subsection Matrices\n set Terms = {listed}\n"
            " set Right hand side = b.mtx\n set Output matrix = C.mtx\n end\nend\n"
        )
        problems.append(Problem(name, own / "a.prm", values))

    one = np.ones((1, 1))
    add("singular", [(4 * one, "1"), (one, "-mu^2")], 0.45 * one, [0], "2; linspace(0, 5, {} - 1)")
    stiff = grid(20) + 1e30 * units(20, 0) @ units(20, 0).T
    add("penalty", [(stiff, "1"), (sp.eye(20), "-mu^2*(1 + 0.01*i)")], 1e30 * units(20, 0), [10],
        "linspace(0.01, 0.5, {})")
    masses = sp.diags(np.tile([1, 2.0], 30))
    add("band_gap", [(grid(60), "1 + 0.01*i"), (masses, "-mu^2")], units(60, 0), [0, 59], "linspace(0.5, 1.6, {})")
    stiffness, mass = beam(100)
    damper = 5 * units(200, 99) @ units(200, 99).T
    add("beam", [(stiffness, "1"), (damper, "mu"), (mass, "mu^2")], random.standard_normal((200, 1)), [33],
        "logspace(i, 1e6*i, {})")
    membrane = [(sp.kronsum(grid(73) * 74**2 / 1.21, grid(70) * 71**2), "1 + 0.001*i"), (sp.eye(5110), "-mu^2")]
    add("membrane", membrane, units(5110, 1234), [5], "linspace(2, 63, {})")
    add("sources", membrane, units(5110, *random.choice(5110, 64, False)), [5], "linspace(2, 15, {})")
    order = random.permutation(10000)
    rows = [sp.diags([-1, 3, -1.2], [-1, 0, 1], (10000, 10000)).tocsr()[order], sp.eye(10000).tocsr()[order]]
    add("shuffled", [(rows[0], "1"), (rows[1], "mu")], np.ones((10000, 1)), [0], "linspace(0.4, 0.6, {})")

    add("string", [(grid(3000), "1"), (sp.eye(3000), "-mu^2")], units(3000, 7), [99], "linspace(0.01, 1.9, {})")
    add("room", [(grid(15, 13, 11), "1"), (sp.eye(2145), "-mu^2*(1 + 0.02*i)")], units(2145, 100, 777), [5],
        "linspace(0.2, 1.5, {})")
    wind = sp.kron(sp.eye(50), sp.diags([-1, 1.0], [-1, 0], (50, 50)))
    add("convection", [(0.05 * grid(50, 50) + wind, "1"), (sp.eye(2500), "mu")], units(2500, 1210), [1240],
        "logspace(1e-3*i, 10*i, {})")
    feedback = sp.random(300, 300, 0.01, random_state=1)
    add("delay", [(grid(300), "1"), (sp.eye(300), "mu"), (feedback, "0.3*exp(-5*mu)")],
        random.standard_normal((300, 1)), [0], "linspace(0.1*i, 20*i, {})")
    step = sp.diags([1, -1.0], [0, -1], (31, 30))
    gradient = sp.vstack([sp.kron(step, sp.eye(30)), sp.kron(sp.eye(30), step)])
    stokes = sp.bmat([[sp.block_diag([grid(30, 31), grid(31, 30)]), gradient], [gradient.T, None]])
    add("stokes", [(stokes, "1"), (sp.diags([1.0] * 1860 + [0] * 900), "mu")], units(2760, 400), [500],
        "logspace(1e-3*i, 100*i, {})")
    add("relaxation", [(grid(40, 37), "1 + 0.5*mu/(mu + 0.1*i)"), (sp.eye(1480), "-mu^2")], units(1480, 333), [9],
        "linspace(0.05, 1, {})")
    return problems

"""How the cost of reading a file grows with its size, for each format."""

import contextlib
import io
import os
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import scipy.io
import scipy.sparse

from runner import ROOT, hardware, publish_table

MOST_GROWTH = 15
SIZES = (100_000, 1_000_000)
"""In cells or rows."""

Writer = Callable[[Path, int], str]
"""Writes a file of some size, and returns the parameters that read it."""


def strip(n_cells: int) -> tuple[Any, Any]:
    """The points and the quadrilaterals of a grid that is 100 cells wide."""
    x, y = np.meshgrid(np.arange(101.0), np.arange(n_cells // 100 + 1.0))
    first = (np.arange(n_cells) // 100 + np.arange(n_cells))[:, None]
    return np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()]), first + [0, 1, 102, 101]


def reading_mesh(file: Path) -> str:
    """With the wrong dimension, the run ends once the file is parsed, and nothing is assembled."""
    return (
        "set Dimension = 3\nsubsection Geometry model\nset Model name = mesh file\n"
        f"subsection Mesh file\nset File name = {file}\nend\nend"
    )


def by_meshio(kind: str, file: Path, n_cells: int, **options: Any) -> str:
    points, cells = strip(n_cells)
    with contextlib.redirect_stderr(io.StringIO()):
        meshio.write(file, meshio.Mesh(points, [("quad", cells)]), file_format=kind, **options)
    return reading_mesh(file)


def universal(file: Path, n_cells: int) -> str:
    points, cells = strip(n_cells)
    nodes = "".join(f"{k + 1} 1 1 11\n{x} {y} {z}\n" for k, (x, y, z) in enumerate(points))
    elements = "".join(f"{k + 1} 94 1 1 7 4\n{a} {b} {c} {d}\n" for k, (a, b, c, d) in enumerate(cells + 1))
    file.write_text(f"    -1\n  2411\n{nodes}    -1\n    -1\n  2412\n{elements}    -1\n")
    return reading_mesh(file)


def comsol(file: Path, n_cells: int) -> str:
    points, cells = strip(n_cells)
    nodes = "".join(f"{x} {y}\n" for x, y, _ in points)
    elements = "".join(f"{a} {b} {d} {c}\n" for a, b, c, d in cells)
    file.write_text(
        f"0 1\n1\n5 mesh1\n1\n3 obj\n0 0 1\n4 Mesh\n4\n2\n{len(points)}\n0\n{nodes}"
        f"1\n4 quad\n4\n{n_cells}\n{elements}{n_cells}\n" + "1\n" * n_cells
    )
    return reading_mesh(file)


def abaqus_matrix(file: Path, matrix: Any) -> None:
    lower = scipy.sparse.tril(matrix)
    file.write_text("".join(f"{i + 1},1, {j + 1},1, {a}\n" for i, j, a in zip(lower.row, lower.col, lower.data)))


def ansys(file: Path, n_cells: int) -> str:
    points, cells = strip(n_cells)
    nodes = "".join(f"{k + 1:9}{x:20.9e}{y:20.9e}\n" for k, (x, y, _) in enumerate(points))
    rows = ([1, 1, 1, 1, 0, 0, 0, 0, 4, 0, k + 1, *cell] for k, cell in enumerate(cells + 1))
    elements = "".join(("{:9}" * 15).format(*row) + "\n" for row in rows)
    file.write_text(f"ET,1,182\nNBLOCK,3\n(1i9,3e20.9)\n{nodes}-1\nEBLOCK,19,SOLID\n(19i9)\n{elements}-1\n")
    return reading_mesh(file)


def dmig(file: Path, matrix: Any) -> None:
    lower = scipy.sparse.tril(matrix)
    terms = (f"DMIG,K,{j + 1},1,,{i + 1},1,{a}\n" for i, j, a in zip(lower.row, lower.col, lower.data))
    file.write_text("DMIG,K,0,6,2\n" + "".join(terms))


def output4(file: Path, matrix: Any) -> None:
    matrix.sort_indices()
    n = matrix.shape[0]
    with file.open("w") as out:
        out.write(f"{n:8}{n:8}{1:8}{2:8}K       1P,3E23.16\n")
        for j, (start, end) in enumerate(zip(matrix.indptr, matrix.indptr[1:])):
            numbers = "".join(f"{a:23.16E}" for a in matrix.data[start:end])
            out.write(f"{j + 1:8}{matrix.indices[start] + 1:8}{end - start:8}\n{numbers}\n")
        out.write(f"{n + 1:8}{1:8}{1:8}\n{1:23.16E}\n")


def petsc(file: Path, matrix: Any) -> None:
    rows = matrix.tocsr()
    integers = np.concatenate([[1211216, *rows.shape, rows.nnz], np.diff(rows.indptr), rows.indices])
    file.write_bytes(integers.astype(">i4").tobytes() + rows.data.astype(">f8").tobytes())


def fitted_table(header: str, file: Path, size: int) -> str:
    """A frequency, a magnitude and a phase in each row. Such a table may have only 100,000 rows."""
    size //= 10
    file.write_text(header + "".join(f"{0.5 + k / size:.8f} 0.5 10\n" for k in range(size)))
    return f'subsection Model\nsubsection Helmholtz\nset Source = table("{file}")\nend\nend'


def tridiagonal(save: Callable[[Path, Any], None], file: Path, n: int) -> str:
    save(file, scipy.sparse.diags([-1.0, 2.5, -1.0], [-1, 0, 1], (n, n), format="csc"))
    load = file.with_name("b.mtx")
    load.write_text(f"%%MatrixMarket matrix coordinate real general\n{n} 1 1\n1 1 1\n")
    return (
        "subsection Model\nset Model name = matrices\nsubsection Matrices\n"
        f"set Terms = {file}: 1\nset Right hand side = {load}\nend\nend"
    )


def table(file: Path, size: int) -> str:
    file.write_text("Frequency (Hz),SPL (dB)\n" + "".join(f"{1 + k * 1e-7:.7f},60.5\n" for k in range(size)))
    return f"subsection Sweep\nset Values =\nset File name = {file}\nend"


FORMATS: dict[str, tuple[str, Writer]] = {
    "Abaqus mesh": ("inp", partial(by_meshio, "abaqus")),
    "Ansys": ("cdb", ansys),
    "COMSOL": ("mphtxt", comsol),
    "Gmsh 2.2": ("msh", partial(by_meshio, "gmsh22", binary=False)),
    "Medit": ("mesh", partial(by_meshio, "medit")),
    "Nastran": ("bdf", partial(by_meshio, "nastran")),
    "UCD": ("avs", partial(by_meshio, "avsucd")),
    "UNV": ("unv", universal),
    "VTK": ("vtk", partial(by_meshio, "vtk", binary=False)),
    "VTU": ("vtu", partial(by_meshio, "vtu")),
    "XDMF": ("xdmf", partial(by_meshio, "xdmf", data_format="XML")),
    "Abaqus matrix": ("mtx", partial(tridiagonal, abaqus_matrix)),
    "DMIG": ("pch", partial(tridiagonal, dmig)),
    "Harwell-Boeing": ("rua", partial(tridiagonal, lambda file, A: scipy.io.hb_write(str(file), A))),
    "MATLAB": ("mat", partial(tridiagonal, lambda file, A: scipy.io.savemat(file, {"A": A}))),
    "Matrix Market": ("mtx", partial(tridiagonal, lambda file, A: scipy.io.mmwrite(str(file), A))),
    "NumPy": ("npz", partial(tridiagonal, scipy.sparse.save_npz)),
    "OUTPUT4": ("op4", partial(tridiagonal, output4)),
    "PETSc": ("bin", partial(tridiagonal, petsc)),
    "Table of values": ("csv", table),
    "Measured table": ("zma", partial(fitted_table, "")),
    "Touchstone": ("s1p", partial(fitted_table, "# Hz S MA R 50\n")),
}


def cost(ending: str, write: Writer, size: int) -> Any:
    """The processor seconds and the megabytes of `--validate`: the least of three runs."""
    with tempfile.TemporaryDirectory() as folder:
        prm, usage = Path(folder) / "read.prm", Path(folder) / "usage"
        prm.write_text(
            "subsection Sweep\nset Values = 1\nend\n" + write(Path(folder) / f"input.{ending}", size)
        )
        # A child of this process would start with our own peak of memory.
        command = ["time", "-f", "%U %S %M", "-o", str(usage), f"{ROOT}/build/infgmres", "--validate", str(prm)]
        one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        costs = []
        for _ in range(3):
            done = subprocess.run(command, capture_output=True, text=True, env=one_thread)
            if done.returncode != 0 and "is a 2D mesh" not in done.stderr:
                raise SystemExit(done.stderr)
            user, system, kilobytes = map(float, usage.read_text().split()[-3:])
            costs.append((user + system, kilobytes / 1e3))
        return np.min(costs, axis=0)


def main() -> int:
    lines = ["| Format | Time | Memory |", "|---|---|---|"]
    worst = 0.0
    for name, (ending, write) in FORMATS.items():
        small, large = (cost(ending, write, size) for size in SIZES)
        growth = large / small
        worst = max(worst, *growth)
        time, memory = f"{growth[0]:.1f} times, to {large[0]:.1f} s", f"{growth[1]:.1f} times, to {large[1]:,.0f} MB"
        lines.append(f"| {name} | {time} | {memory} |")
        print(lines[-1], flush=True)
    publish_table("readers", "\n".join(lines) + f"\n\nOne process on {hardware()}.")
    return 0 if worst <= MOST_GROWTH else 1


if __name__ == "__main__":
    raise SystemExit(main())

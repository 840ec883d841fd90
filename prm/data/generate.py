"""Writes the matrices of time_delay.prm and absorbing_1d_differences.prm into this folder."""

import math
import random
from pathlib import Path

HERE = Path(__file__).resolve().parent

Entry = tuple[int, int, float]


def write(name: str, layout: str, sizes: str, lines: list[str]) -> None:
    (HERE / name).parent.mkdir(exist_ok=True)
    banner = f"%%MatrixMarket matrix {layout} real general"
    (HERE / name).write_text("\n".join([banner, "% Made by generate.py", sizes, *lines, ""]))


def write_array(name: str, n_rows: int, values: list[float]) -> None:
    write(name, "array", f"{n_rows} {len(values) // n_rows}", [repr(value) for value in values])


def write_sparse(name: str, n_rows: int, n_columns: int, entries: list[Entry]) -> None:
    lines = [f"{row} {column} {value!r}" for row, column, value in entries]
    write(name, "coordinate", f"{n_rows} {n_columns} {len(entries)}", lines)


def time_delay(n: int = 100) -> None:
    """Standard normal entries, rounded to three decimals."""
    generator = random.Random(2102)
    for name, n_columns in (("A0", n), ("A1", n), ("b", 1)):
        values = [round(generator.gauss(0, 1), 3) for _ in range(n * n_columns)]
        write_array(f"time_delay/{name}.mtx", n, values)


def absorbing_1d(n: int = 5000) -> None:
    """u'' + ((1 + mu k)^2 + beta) u = h at x = j/n. Row n is the boundary condition."""
    inner = range(1, n)
    k = {j: 5 + 10 * min(j, n - j) / n * math.sin(10 * math.pi * j / n) for j in inner}

    constant: list[Entry] = []
    for j in inner:
        constant.append((j, j, -2 * n**2 + 1 + math.sin(2 * math.pi * j / n)))
        constant += [(j, other, n**2) for other in (j - 1, j + 1) if other > 0]
    write_sparse("absorbing_1d/A0.mtx", n, n, constant)
    write_sparse("absorbing_1d/A1.mtx", n, n, [(j, j, 2 * k[j]) for j in inner])
    write_sparse("absorbing_1d/A2.mtx", n, n, [(j, j, k[j] ** 2) for j in inner])
    write_sparse("absorbing_1d/end_value.mtx", n, 1, [(n, 1, 1)])
    slope: list[Entry] = [(n - 2, 1, 0.5 * n), (n - 1, 1, -2 * n), (n, 1, 1.5 * n)]
    write_sparse("absorbing_1d/end_slope.mtx", n, 1, slope)
    write_array("absorbing_1d/h.mtx", n, [(n - j) ** 2 / n**2 for j in range(1, n + 1)])
    write_sparse("absorbing_1d/probes.mtx", n, 3, [(n // 4, 1, 1), (n // 2, 2, 1), (n, 3, 1)])


if __name__ == "__main__":
    time_delay()
    absorbing_1d()

"""What several parameters gain over separate runs, and how the reduced system and the Python module do."""

import argparse
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import scipy.io

from runner import ROOT, Line, Row, Run, complex_in, hardware, report, run


def seconds(one: Run) -> float:
    return float(one.summary["seconds"]["total"])


def worst_difference(rows: list[Row], right: list[Row], name: str) -> float:
    return max(abs(complex_in(a, name) / complex_in(b, name) - 1) for a, b in zip(rows, right, strict=True))


def fixed(row: Row, names: list[str]) -> dict[str, object]:
    return {"Sweep/Parameters": "", "Definitions": "; ".join(f"{name} = {row[name]}" for name in names)}


def cavity() -> list[Line]:
    prm = ROOT / "prm/lossy_cavity.prm"
    settings: dict[str, object] = {
        "Model/Helmholtz/Reaction": "mu^2*(1 + if(x < 0.3 && y > 0.6, contrast, 0)/(1 - 0.05*i*mu))",
        "Model/Helmholtz/Robin boundaries": "right: i*mu*admittance",
        "Geometry model/Box/Repetitions": "70, 70",
        "Mesh refinement/Initial global refinement": 2,
        "Sweep/Values": "linspace(5, 12, 1000)",
        "Sweep/Parameters": "contrast: linspace(0.25, 0.75, 5); admittance: linspace(0.5, 1.5, 5)",
        "Solver/Spot checks": 0,
    }
    shared = run(prm, settings, ranks=2)
    rows = shared.tables["sweep"]
    separate = [run(prm, settings | fixed(row, ["contrast", "admittance"]), ranks=2) for row in rows[::1000]]
    difference = worst_difference(rows, [row for one in separate for row in one.tables["sweep"]], "probe1")
    solves = shared.summary["triangular_solves"]
    of_one = statistics.median(one.summary["triangular_solves"] for one in separate)
    gain = sum(map(seconds, separate)) / seconds(shared)
    return [
        ("Cavity: against 25 separate runs", f"{gain:.1f} times as fast, in {seconds(shared):.0f} s", "6", gain >= 6),
        ("Its solves", f"{solves}, where one pair takes {of_one}", "At most 4 times", solves <= 4 * of_one),
        ("Its probe, off those runs by", f"{difference:.0e}", "1e-6", difference <= 1e-6),
    ]


def muffler() -> list[Line]:
    prm = ROOT / "prm/uncertain_muffler.prm"
    shared = run(prm, {"Sweep/Samples": 1000}, ranks=2)
    rows = random.Random(0).sample(shared.tables["sweep"], 20)
    alone = [
        run(prm, {"Sweep/Values": row["mu_re"], "Solver/Method": "direct"}
            | fixed(row, ["sigma", "porosity", "tortuosity"])).tables["sweep"][0]
        for row in rows
    ]
    difference = worst_difference(rows, alone, "transmission")
    count = shared.summary["factorizations"]
    return [
        ("Muffler: factorizations for 200,000 rows", f"{count}, in {seconds(shared):.0f} s", "15", count <= 15),
        ("Its transmission in 20 random rows, off `direct` by", f"{difference:.0e}", "1e-6", difference <= 1e-6),
    ]


def gun(folder: Path, work: Path) -> list[Line]:
    functions = {"K": "1", "M": "-mu", "W1": "i*sqrt(mu)", "W2": "i*sqrt(mu - 108.8774^2)"}
    terms = [(scipy.io.mmread(folder / f"{name}.mtx"), text) for name, text in functions.items()]
    b = scipy.io.mmread(folder / "b.mtx")
    outputs = np.random.default_rng(0).standard_normal((b.shape[0], 3))
    scipy.io.mmwrite(work / "C.mtx", outputs)
    listed = "; ".join(f"{folder}/{name}.mtx: {text}" for name, text in functions.items())
    prm = work / "gun.prm"
    prm.write_text(
        f"subsection Model\n set Model name = matrices\n subsection Matrices\n set Terms = {listed}\n"
        f" set Right hand side = {folder}/b.mtx\n set Output matrix = C.mtx\n end\nend\n"
        "subsection Sweep\n set Values = linspace(22500, 108900, 1000)\nend\n"
    )

    export = [str(ROOT / "build/infgmres"), str(prm), "--set", "Output/Export reduced system=true"]
    subprocess.run(export, cwd=work, check=True, capture_output=True)
    new: dict[str, object] = {
        "Sweep/File name": "",
        "Sweep/Values": "; ".join(map(str, np.random.default_rng(1).uniform(22500, 108900, 100))),
        "Solver/Method": "direct",
    }
    small, large = run(work / "output/reduced/system.prm", new), run(prm, new)
    difference = max(worst_difference(small.tables["sweep"], large.tables["sweep"], f"output{k}") for k in (1, 2, 3))

    sys.path.insert(0, str(ROOT / "build/python"))
    import infgmres

    ratio = statistics.median(
        infgmres.solve(terms, b, np.linspace(22500, 108900, 1000), outputs=outputs, progress=False).statistics.seconds
        / run(prm, {}).solver_seconds
        for _ in range(5)
    )
    return [
        (f"Gun, reduced to {small.summary['unknowns']} unknowns: outputs at 100 new values, off by",
         f"{difference:.0e}", "1e-6", difference <= 1e-6),
        ("Gun: the solver's time in Python, over the program's", f"{ratio:.2f}", "1.2", ratio <= 1.2),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gun", type=Path, help="a folder with K.mtx, M.mtx, W1.mtx, W2.mtx and b.mtx")
    folder = parser.parse_args().gun
    with tempfile.TemporaryDirectory() as work:
        lines = cavity() + muffler() + (gun(folder.resolve(), Path(work)) if folder else [])
    return report("combinations", lines, f"On {hardware()}.")


if __name__ == "__main__":
    raise SystemExit(main())

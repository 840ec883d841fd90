"""Makes bracket.inp with Gmsh, and calculix.csv with CalculiX 2.20, for the job of prm/bracket.prm.

CalculiX sums 150 modes in the frame of the base, in exp(+iwt). The bushes are springs at the midside nodes.
"""

import pathlib
import re
import subprocess
import tempfile

import meshio
import numpy as np

HERE = pathlib.Path(__file__).resolve().parent


def lines(rows):
    return "".join(", ".join(f"{x:.12g}" for x in row) + "\n" for row in rows)


def main(folder):
    subprocess.run(["gmsh", "-3", "-setnumber", "size", "12", HERE.parents[2] / "meshes" / "bracket.geo",
                    "-o", folder / "a.msh"], check=True)
    mesh = meshio.read(folder / "a.msh")
    points = np.round(mesh.points, 4) * 1e-3
    bolts = mesh.cells_dict["triangle6"][mesh.cell_sets_dict["bolts"]["triangle6"]]
    text = ("*NODE, NSET=all\n" + lines((k + 1, *x) for k, x in enumerate(points)) + "*ELEMENT, TYPE=C3D10, ELSET=steel\n"
            + lines((k + 1, *(cell + 1)) for k, cell in enumerate(mesh.cells_dict["tetra10"])))
    (HERE / "bracket.inp").write_text(
        text + "*ELEMENT, TYPE=M3D6, ELSET=bolts\n" + lines((k + 10001, *(cell + 1)) for k, cell in enumerate(bolts)))

    areas = np.zeros(len(points))
    for face in bolts:
        for a, b, c in ((0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)):
            areas[face[3:]] += np.linalg.norm(np.cross(*(points[face[[b, c]]] - points[face[a]]))) / 6
    for node in np.flatnonzero(areas):
        for d in (1, 2, 3):
            text += (f"*ELEMENT, TYPE=SPRING1, ELSET=s{node}_{d}\n{20000 + 3 * node + d}, {node + 1}\n"
                     f"*SPRING, ELSET=s{node}_{d}\n{d}\n{1e12 * areas[node]:.9e}\n")
    corners = np.unique(mesh.cells_dict["tetra10"][:, :4])
    top, foot = (corners[np.linalg.norm(points[corners] - x, axis=1).argmin()] for x in ((0, 0, 0.1), (0.07, 0.03, 0.006)))
    (folder / "a.inp").write_text(text + f"""*ELEMENT, TYPE=MASS, ELSET=mass\n90000, {top + 1}\n*MASS, ELSET=mass\n0.3
*NSET, NSET=probes\n{top + 1}, {foot + 1}
*MATERIAL, NAME=steel\n*ELASTIC\n210e9, 0.3\n*DENSITY\n7850.\n*SOLID SECTION, ELSET=steel, MATERIAL=steel
*STEP\n*FREQUENCY, STORAGE=YES\n150\n*END STEP
*STEP\n*MODAL DAMPING, RAYLEIGH\n,,0.,2e-5\n*STEADY STATE DYNAMICS\n10., 1000., 4, 1.
*DLOAD\nsteel, GRAV, 9.81, -1., 0., 0.\n*CLOAD\n{top + 1}, 1, {-0.3 * 9.81}
*NODE FILE, NSET=probes\nU\n*EL FILE, NSET=probes\nS\n*END STEP\n""")
    subprocess.run(["ccx", "a"], cwd=folder, check=True)

    results = {}
    for frequency, kind, block in re.findall(r"100CL.....(.{12}).*\n -4  (\w+)((?:.*\n)+?) -3", (folder / "a.frd").read_text()):
        node = top if kind.startswith("DISP") else foot
        results.setdefault(float(frequency), {})[kind] = float(re.search(rf" -1 *{node + 1}(?!\d)(.{{12}})", block)[1])
    with open(HERE / "calculix.csv", "w", encoding="utf-8") as out:
        print("frequency,x,y,z,probe1_ax,probe2_sxx", file=out)
        for f, one in results.items():
            acceleration = 9.81 - (2 * np.pi * f)**2 * complex(one["DISP"], -one["DISPI"])
            print(f"{f}," + "{:.7g},{:.7g},{:.7g},".format(*points[foot])
                  + f"{acceleration:.6g},{complex(one['STRESS'], -one['STRESSI']):.6g}", file=out)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(pathlib.Path(scratch))

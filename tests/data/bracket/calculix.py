"""Makes bracket.inp with Gmsh, and calculix.csv with CalculiX 2.20, for the job of prm/bracket.prm.

CalculiX sums 300 modes in the frame of the base, in exp(+iwt). The cells are straight, so that its quadrature is exact
for the stiffness. It has no elastic supports, so their matrix is made of springs between the nodes.
"""

import collections
import pathlib
import re
import subprocess
import tempfile

import meshio
import numpy as np

HERE = pathlib.Path(__file__).resolve().parent
TRIANGLE_MASS = np.array([[6, -1, -1, 0, -4, 0], [-1, 6, -1, 0, 0, -4], [-1, -1, 6, -4, 0, 0],
                          [0, 0, -4, 32, 16, 16], [-4, 0, 0, 16, 32, 16], [0, -4, 0, 16, 16, 32]]) / 180
STEPS = """*ELEMENT, TYPE=MASS, ELSET=mass\n90000, {top}\n*MASS, ELSET=mass\n0.3
*MATERIAL, NAME=steel\n*ELASTIC\n210e9, 0.3\n*DENSITY\n7850.\n*SOLID SECTION, ELSET=steel, MATERIAL=steel
*STEP\n*FREQUENCY, STORAGE=YES\n300\n*END STEP
*STEP\n*MODAL DAMPING, RAYLEIGH\n,,0.,2e-5\n*STEADY STATE DYNAMICS\n10., 1000., 4, 1.
*DLOAD\nsteel, GRAV, 9.81, -1., 0., 0.\n*CLOAD\n{top}, 1, -2.943\n*NODE FILE\nU\n*EL FILE\nS\n*END STEP\n"""


def lines(rows, first=1):
    return "".join(", ".join(f"{x:.12g}" for x in (first + k, *row)) + "\n" for k, row in enumerate(rows))


def springs(points, faces):
    constants = collections.Counter()
    for face in faces:
        matrix = 1e12 * np.linalg.norm(np.cross(*(points[face[1:3]] - points[face[0]]))) / 2 * TRIANGLE_MASS
        for i, j in zip(*np.nonzero(matrix)):
            constants[face[i] + 1, ] += matrix[i, j]
            if face[i] < face[j]:
                constants[face[i] + 1, face[j] + 1] -= matrix[i, j]
    each = [(nodes, d, k) for nodes, k in constants.items() for d in "123" if abs(k) > 1e-3]
    return "".join(f"*ELEMENT, TYPE=SPRING{len(nodes)}, ELSET=s{n}\n{lines([nodes], 20000 + n)}"
                   f"*SPRING, ELSET=s{n}\n{', '.join(d * len(nodes))}\n{k:.9e}\n"
                   for n, (nodes, d, k) in enumerate(each))


def main(folder):
    subprocess.run(["gmsh", "-3", "-setnumber", "size", "12", "-string", "Mesh.SecondOrderLinear = 1;",
                    HERE.parents[2] / "meshes" / "bracket.geo", "-o", folder / "a.msh"], check=True)
    mesh = meshio.read(folder / "a.msh")
    points, cells = np.round(mesh.points, 4) * 1e-3, mesh.cells_dict["tetra10"]
    bolts = mesh.cells_dict["triangle6"][mesh.cell_sets_dict["bolts"]["triangle6"]]
    text = f"*NODE, NSET=all\n{lines(points)}*ELEMENT, TYPE=C3D10, ELSET=steel\n{lines(cells + 1)}"
    (HERE / "bracket.inp").write_text(f"{text}*ELEMENT, TYPE=M3D6, ELSET=bolts\n{lines(bolts + 1, 10001)}")

    corners = np.unique(cells[:, :4])
    top, foot = (corners[np.linalg.norm(points[corners] - x, axis=1).argmin()]
                 for x in ((0, 0, 0.1), (0.07, 0.03, 0.006)))
    (folder / "a.inp").write_text(text + springs(points, bolts) + STEPS.format(top=top + 1))
    subprocess.run(["ccx", "a"], cwd=folder, check=True)

    results = {}
    blocks = re.findall(r"100CL.....(.{12}).*\n -4  (\w+)((?:.*\n)+?) -3", (folder / "a.frd").read_text())
    for frequency, kind, block in blocks:
        node = top if kind.startswith("DISP") else foot
        results.setdefault(float(frequency), {})[kind] = float(re.search(rf" -1{node + 1:10}(.{{12}})", block)[1])
    with open(HERE / "calculix.csv", "w", encoding="utf-8") as out:
        print("frequency,x,y,z,probe1_ax,probe2_sxx", file=out)
        for f, one in results.items():
            acceleration = 9.81 - (2 * np.pi * f)**2 * complex(one["DISP"], -one["DISPI"])
            print(f"{f}," + "{:.7g},{:.7g},{:.7g},".format(*points[foot])
                  + f"{acceleration:.6g},{complex(one['STRESS'], -one['STRESSI']):.6g}", file=out)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(pathlib.Path(scratch))

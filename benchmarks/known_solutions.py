"""Small problems with solutions that owe nothing to infgmres. Each starts from a coarse mesh, or from its geometry."""

import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import series
import shapes
from series import Array

Results = dict[str, Array]
"""By their names in sweep.csv, with a row for each value. A vector has a column for each component."""

Case = dict[str, float]
"""The `source`, and the value of each further parameter."""

WAVE_NUMBER_PER_HERTZ = 2 * np.pi / 343


@dataclass
class Problem:
    dimension: int
    model: str
    physics: dict[str, object]
    """The keys of the model's section."""
    values: str
    points: Array
    solution: Callable[[Array, Case], Results]
    geometry: str | None
    """A .geo file's text, or None for a box."""
    cell_size: float | None = None
    """Of the mesh that the program is given. With None, it makes its own."""
    further: dict[str, object] | None = None

    def write(self, folder: Path) -> Path:
        """Write the input files, and return the parameter file."""
        settings = {
            "Dimension": self.dimension,
            "Model/Model name": self.model,
            **{f"Model/{self.model.capitalize()}/{key}": value for key, value in self.physics.items()},
            **self._write_geometry(folder),
            "Sweep/Values": self.values,
            "Output/Probe points": listed(self.points),
            **(self.further or {}),
        }
        lines = []
        for path, value in settings.items():
            *sections, key = path.split("/")
            lines += [*(f"subsection {name}" for name in sections), f"set {key} = {value}", *["end"] * len(sections)]
        (folder / "problem.prm").write_text("\n".join(lines) + "\n")
        return folder / "problem.prm"

    def _write_geometry(self, folder: Path) -> dict[str, object]:
        if self.geometry is None:
            return {"Mesh refinement/Initial global refinement": 0}
        (folder / "domain.geo").write_text(self.geometry)
        if self.cell_size is None:
            return {"Geometry model/Model name": "cad", "Geometry model/CAD/File name": "domain.geo"}
        sizes = ["-clmin", str(self.cell_size), "-clmax", str(self.cell_size)]
        subprocess.run(["gmsh", f"-{self.dimension}", "-v", "0", *sizes, folder / "domain.geo"], check=True)
        return {"Geometry model/Model name": "mesh file", "Geometry model/Mesh file/File name": "domain.msh"}


def listed(points: Array) -> str:
    return "; ".join(", ".join(map(str, point)) for point in points)


def numbered(name: str, field: Array) -> Results:
    return {f"{name}{k + 1}": field[:, k] for k in range(field.shape[1])}


def corner(degrees: float, loss: float, values: str, cell_size: float | None) -> Problem:
    """A sector with u = 0 on its flanks, whose first mode is singular at the tip."""
    points = np.array([[0.1, 0.05], [0.5, -0.3], [-0.2, 0.7]])
    radii, angles = np.hypot(*points.T), np.arctan2(points[:, 1], points[:, 0])
    order = 180 / degrees

    def solution(mu: Array, case: Case) -> Results:
        k = mu * np.sqrt(1 + loss * 1j)
        return numbered("probe", series.bessel_mode(order, k, radii) * np.cos(order * angles)
                        + series.bessel_mode(4 * order, k, radii) * np.sin(4 * order * angles))

    physics: dict[str, object] = {
        "Reaction": f"mu^2*(1 + {loss}*i)",
        "Dirichlet boundaries": "flanks: 0",
        "Flux boundaries": f"arc: cos({order}*atan2(y, x)) + sin({4 * order}*atan2(y, x))",
    }
    curved: dict[str, object] = {"Geometry model/Mesh file/Curved surfaces": "circle(0, 0, 1)"} if cell_size else {}
    return Problem(2, "helmholtz", physics, values, points, solution, shapes.sector(degrees), cell_size, curved)


def box(sides: Sequence[float], sources: Array, points: Array, loss: float, values: str, cell_size: float) -> Problem:
    """Point sources between hard walls."""

    def solution(mu: Array, case: Case) -> Results:
        source = sources[int(case["source"]) - 1]
        return numbered("probe", series.source_in_box(mu * np.sqrt(1 + loss * 1j), np.array(sides), source, points))

    physics: dict[str, object] = {"Reaction": f"mu^2*(1 + {loss}*i)",
                                  "Point sources": listed(sources).replace(";", ": 1;") + ": 1"}
    a, b = sides[:2]
    geometry = shapes.block(*sides) if len(sides) == 3 else shapes.polygon([(0, 0), (a, 0), (a, b), (0, b)])
    return Problem(len(sides), "helmholtz", physics, values, points, solution, geometry, cell_size)


def plate(sides: Sequence[float], young: float, poisson: float, density: float, values: str, size: float) -> Problem:
    """Simply supported, in one layer of tetrahedra."""
    points = np.array([[0.45, 0.55, 0.75], [0.8, 0.3, 0.75]]) * sides
    modulus = young * (1 - 0.02j)

    def solution(mu: Array, case: Case) -> Results:
        return numbered("probe", series.supported_plate(density * mu**2 / modulus, poisson, np.array(sides), points)
                        / modulus)

    physics: dict[str, object] = {
        "Young modulus": f"{young}*(1 - 0.02*i)",
        "Poisson ratio": poisson,
        "Density": density,
        "Clamped boundaries": "ends: free, 0, 0; sides: 0, free, 0",
        "Traction boundaries": f"top: 0, 0, 1 + 2*x/{sides[0]}",
    }
    return Problem(3, "elasticity", physics, values, points, solution, shapes.block(*sides), size)


def line() -> Problem:
    """A graded medium in 1D."""
    points = np.array([[0.23], [0.61], [1.0]])
    physics: dict[str, object] = {"Reaction": "mu^2*(1 + 3*x)", "Dirichlet boundaries": "left: 1",
                                  "Robin boundaries": "right: i*mu"}
    return Problem(1, "helmholtz", physics, "linspace(1, 30, 200)", points,
                   lambda mu, case: numbered("probe", series.graded_line(mu, points[:, 0])),
                   None, further={"Geometry model/Box/Repetitions": 12})


def wedge() -> Problem:
    """A re-entrant edge between hard walls, along which the singularity varies."""
    points = np.array([[0.1, 0.15, 0.1], [0.5, -0.4, 0.6], [-0.3, 0.6, 0.25]])
    radii, angles, height = np.hypot(*points.T[:2]), np.arctan2(points[:, 1], points[:, 0]), 0.8

    def solution(mu: Array, case: Case) -> Results:
        k = series.along_guide(mu * np.sqrt(1 + 0.05j), np.array([0, np.pi / height]))
        even, varying = (series.bessel_mode(2 / 3, one, radii) for one in k.T)
        return numbered("probe", (even + varying * np.cos(np.pi * points[:, 2] / height)) * np.sin(2 / 3 * angles))

    physics: dict[str, object] = {"Reaction": "mu^2*(1 + 0.05*i)",
                                  "Flux boundaries": f"arc: sin(2/3*atan2(y, x))*(1 + cos(pi*z/{height}))"}
    return Problem(3, "helmholtz", physics, "linspace(0.5, 5, 150)", points, solution, shapes.sector(270, height))


def porous() -> Problem:
    """A dense lining at the end of a duct, which the first two modes meet as separate sources."""
    points = np.array([[0.02, 0.06], [0.085, 0.16], [0.03, 0.19]])
    width, air, lining, resistivity = 0.1, 0.15, 0.05, 4e4

    def solution(mu: Array, case: Case) -> Results:
        across = (case["source"] - 1) * np.pi / width
        reflection, amplitudes = series.porous_layer(mu * WAVE_NUMBER_PER_HERTZ, mu / resistivity, across, air, lining,
                                                     points[:, 1])
        pressures = amplitudes * np.sqrt(2 if across else 1) * np.cos(across * points[:, 0])
        return {"reflection": reflection, "absorption": 1 - abs(reflection) ** 2, **numbered("probe", pressures)}

    physics: dict[str, object] = {"Porous regions": f"lining: miki({resistivity})", "Port modes": 3,
                                  "Port boundaries": "inlet: outgoing", "Incident modes": "inlet: 1; inlet: 2"}
    return Problem(2, "acoustics", physics, "linspace(1800, 3400, 100)", points, solution,
                   shapes.lined_duct(width, air, lining), 0.05)


def cylinder() -> Problem:
    """A hard scatterer in a layer that reflects less than 1e-6."""
    points = np.array([[1.6, 0.2], [-0.3, 1.4], [-1.5, -0.9]])

    def solution(mu: Array, case: Case) -> Results:
        near, far = series.hard_cylinder(mu * WAVE_NUMBER_PER_HERTZ, points, np.array([0, np.pi]))
        return numbered("probe", near) | numbered("far", far)

    physics: dict[str, object] = {"Incident wave": "1, 0: 1", "PML boundaries": "outer: 1.5", "PML strength": 2.5}
    return Problem(2, "acoustics", physics, "linspace(120, 280, 100)", points, solution,
                   shapes.around_disc(2, 3.5, is_half=False),
                   further={"Output/Far field boundary": "body", "Output/Far field directions": "1, 0; -1, 0"})


def chamber() -> Problem:
    """A round expansion chamber, up to beyond the cut-on of its first radial mode."""
    pipe, radius, length, stub = 0.025, 0.075, 0.3, 0.06

    def solution(mu: Array, case: Case) -> Results:
        k = mu * WAVE_NUMBER_PER_HERTZ
        waves = series.expansion_chamber(k, pipe, radius, length)
        return {name: wave * np.exp(2j * k * stub) for name, wave in zip(("reflection", "transmission"), waves)}

    outline = [(0, -stub), (pipe, -stub), (pipe, 0), (radius, 0), (radius, length), (pipe, length),
               (pipe, length + stub), (0, length + stub)]
    physics: dict[str, object] = {"Port boundaries": "inlet, outlet: outgoing", "Port modes": 1,
                                  "Incident modes": "inlet: 1"}
    return Problem(2, "acoustics", physics, "linspace(20, 3000, 150)", np.empty((0, 2)), solution,
                   shapes.polygon(outline, inlet=1, outlet=7), further={"Geometry model/Axisymmetric": "true"})


def ball() -> Problem:
    """A curved wall in 3D, with its admittance and the medium's index as parameters."""
    points = np.array([[0.3, 0.4, 0.5], [-0.6, 0.5, -0.2]])
    radii = np.linalg.norm(points, axis=1)
    x, y, z = points.T / radii

    def solution(mu: Array, case: Case) -> Results:
        modes = [series.spherical_mode(order, case["n"] * mu, 1j * case["admittance"] * mu, radii) * harmonic
                 for order, harmonic in enumerate((1, z, 3 * x * y))]
        return numbered("probe", np.sum(modes, axis=0))

    physics: dict[str, object] = {"Reaction": "(n*mu)^2", "Robin boundaries": "wall: i*admittance*mu",
                                  "Flux boundaries": "wall: 1 + z + 3*x*y"}
    return Problem(3, "helmholtz", physics, "linspace(0.5, 4, 80)", points, solution, shapes.ball(),
                   further={"Sweep/Parameters": "admittance: 0.03, 0.3; n: 1, 1.25"})


def rubber() -> Problem:
    """A nearly incompressible tube under pressure, which locks at low degrees."""
    points = np.array([[0.05, 0.03], [0.04, 0.08]])
    radii, modulus = np.hypot(*points.T), 3e6 * (1 - 0.1j)

    def solution(mu: Array, case: Case) -> Results:
        radial = series.pressed_ring(1100 * mu**2 / modulus, 0.4999, 0.05, 0.1, radii) / modulus
        return numbered("probe", radial[:, :, None] * points / radii[:, None])

    physics: dict[str, object] = {
        "Young modulus": "3e6*(1 - 0.1*i)",
        "Poisson ratio": 0.4999,
        "Density": 1100,
        "Clamped boundaries": "bottom: free, 0; left: 0, free",
        "Traction boundaries": "bore: -nx, -ny",
    }
    return Problem(2, "elasticity", physics, "linspace(100, 1500, 100)", points, solution,
                   shapes.quarter_ring(0.05, 0.1), 0.025,
                   {"Geometry model/Mesh file/Curved surfaces": "circle(0, 0, 0.05); circle(0, 0, 0.1)"})


def sphere() -> Problem:
    """A hard scatterer, as a body of revolution."""
    points = np.array([[0.2, 1.3], [1.2, -0.4], [0.5, -1.2]])
    physics: dict[str, object] = {"Incident wave": "0, 1: 1", "PML boundaries": "outer: 1", "PML strength": 3}
    return Problem(2, "acoustics", physics, "linspace(140, 340, 100)", points,
                   lambda mu, case: numbered("probe", series.hard_sphere(mu * WAVE_NUMBER_PER_HERTZ, points)),
                   shapes.around_disc(1.5, 2.5, is_half=True), further={"Geometry model/Axisymmetric": "true"})


def piston() -> Problem:
    """A flux that jumps along a wall of a channel."""
    points = np.array([[0.35, 0.1], [0.8, 0.9], [0.1, 1.6]])
    physics: dict[str, object] = {"Flux boundaries": "piston: 1", "Robin boundaries": "far: 0.2*i*mu"}
    return Problem(2, "helmholtz", physics, "linspace(0.5, 9, 200)", points,
                   lambda mu, case: numbered("probe", series.piston_in_channel(mu, 0.3, 2, 0.2, points)),
                   shapes.polygon([(0, 0), (0.3, 0), (1, 0), (1, 2), (0, 2)], piston=1, far=4), 0.4)


PROBLEMS = {
    "line": line(),
    "corner": corner(270, 0.05, "linspace(0.5, 8, 200)", 0.3),
    "wedge": wedge(),
    "porous": porous(),
    "light_damping": box((1.3, 1), np.array([[0.21, 0.33], [0.42, 0.87]]), np.array([[0.8, 0.15], [1.17, 0.71]]),
                         0.001, "linspace(1, 14, 400)", 0.25),
    "cylinder": cylinder(),
    "thin_plate": plate((0.4, 0.4, 0.001), 2.1e11, 0.3, 7850, "2*pi*linspace(5, 200, 12)", 0.1),
    "chamber": chamber(),
    "ball": ball(),
    "rubber": rubber(),
}

CALIBRATION = {
    "notch": corner(330, 0.02, "linspace(1, 6, 150)", None),
    "cabin": box((1.6, 1.1, 0.9), np.array([[0.3, 0.4, 0.35]]), np.array([[0.9, 0.8, 0.2], [1.4, 0.25, 0.7]]),
                 0.005, "linspace(1, 7, 200)", 0.5),
    "sphere": sphere(),
    "slab": plate((0.5, 0.3, 0.006), 7e10, 0.33, 2700, "2*pi*linspace(50, 900, 100)", 0.12),
    "piston": piston(),
}
"""The constants of the error estimate are chosen on these, so that `PROBLEMS` remain a test of it."""

"""Shells and solids that are coupled to a fluid."""

import numpy as np
import scipy.io
from program import Grid, Program
from scipy import special
from test_shells import NU, sphere_polynomial

AIR, SPEED = 1.204, 343
MASS = 2.7
BENDING = 7e10 * (1 - 0.02j) * 1e-9 / 12 / (1 - 0.33**2)
SHEAR = 5 / 6 * 7e10 * (1 - 0.02j) / 2.66 * 1e-3
ALUMINIUM = {"Young modulus": 7e10, "Poisson ratio": 0.33, "Density": 2700, "Loss factor": 0.02}


def plate_on_cavity(frequency, point):
    """By the modes of the plate, and those of the cavity's cross-section."""
    w, sides, odd, even = 2 * np.pi * frequency, (0.4, 0.3), np.arange(1, 24, 2), np.arange(0, 60, 2)
    overlap = 2 * odd[:, None] / (np.pi * (odd[:, None]**2 - even**2))
    coupling = np.kron(overlap, overlap)
    norms = np.kron(*[np.where(even == 0, 1, 0.5)] * 2)

    def squares(numbers):
        return np.add.outer((np.pi * numbers / sides[0])**2, (np.pi * numbers / sides[1])**2).ravel()
    kz = np.sqrt((w / SPEED)**2 - squares(even) + 0j)
    response = -AIR * w * w / (kz * np.sin(kz * 0.5) * norms)
    bending = BENDING * squares(odd) - MASS * w * w * 1e-6 / 12
    matrix = (np.diag(squares(odd) * SHEAR * bending / (SHEAR + bending) - MASS * w * w) / 4
              - (coupling * response * np.cos(kz * 0.5)) @ coupling.T)
    amplitudes = response * (np.linalg.solve(matrix, -coupling[:, 0]) @ coupling)
    return amplitudes * np.cos(kz * point[2]) @ np.kron(*(np.cos(np.pi * even * x / a) for x, a in zip(point, sides)))


def baffled_power(frequency):
    """By Ritz's method for Mindlin's plate, with Rayleigh's integral in wave numbers for the air's load."""
    a, w, powers = 0.1, 2 * np.pi * frequency, np.arange(1, 9)[:, None]
    x, weights = np.polynomial.legendre.leggauss(400)
    x, weights = (x + 1) / 2, weights / 2
    values, slopes = (1 - x**2)**powers, -2 * powers * x * (1 - x**2)**(powers - 1) / a
    shapes, tilts = np.vstack([values, 0 * values]), np.vstack([0 * values, x * values])
    curvatures = np.vstack([0 * values, 2 * values / a + x * slopes])
    shears = np.vstack([slopes, -x * values])
    areas, k = 2 * np.pi * a * a * x * weights, w / SPEED

    def load(kappa, measure):
        spectra = shapes * areas @ special.j0(np.outer(a * x, kappa))
        return AIR / (2 * np.pi) * spectra * kappa * measure @ spectra.T
    resistance = w * load(k * np.sin(np.pi / 2 * x), np.pi / 2 * weights)
    reach = np.arccosh(600 / k)
    matrix = (BENDING * curvatures * areas @ curvatures.T + SHEAR * shears * areas @ shears.T - 1j * w * resistance
              - w * w * MASS * (shapes * areas @ shapes.T + 1e-6 / 12 * tilts * areas @ tilts.T)
              - w * w * load(k * np.cosh(reach * x), reach * weights))
    velocity = w * np.linalg.solve(matrix, shapes @ areas)
    return 0.5 * (velocity.conj() @ resistance @ velocity).real


def sphere_echo(frequency):
    w, n = 2 * np.pi * frequency, np.arange(20)
    k, modulus = w / 1480, 2e11 * (1 - 0.02j) / (1 - NU**2)
    square = 8000 * w * w / modulus
    stiffness = (-modulus * 0.01 * np.array([np.polyval(sphere_polynomial(one, 0.01), square) for one in n])
                 / (square - (1 + 1e-4 / 12) * (NU + n * (n + 1) - 1)))
    j, y = (f(n, k) + stiffness * k / (1000 * w * w) * f(n, k, True)
            for f in (special.spherical_jn, special.spherical_yn))
    return 1j / k * np.sum((2 * n + 1) * (-1)**n * j / (j + 1j * y))


class WettedStructures(Program):
    def test_a_plate_on_a_cavity_follows_the_modal_series(self):
        run = self.example("plate_on_cavity", ranks=2)
        expected = [plate_on_cavity(f, (0.1, 0.1, 0.15)) for f in run.mu]
        self.expect_close(abs(run["probe1_p"]), np.abs(expected), 10**(0.2 / 20) - 1)

    def test_a_baffled_plate_radiates_the_power_of_rayleighs_integral(self):
        run = self.example("baffled_plate")
        self.expect_close(run["power1"][::3], [baffled_power(f) for f in run.mu[::3]], 10**(0.2 / 10) - 1)

    def test_a_thin_sphere_in_water_has_the_echo_of_its_series(self):
        run = self.example("thin_sphere")
        self.expect_close(abs(run["far1"]), np.abs([sphere_echo(f) for f in run.mu]), 10**(0.1 / 20) - 1)

    def test_a_vented_box_has_a_symmetric_system(self):
        self.example("vented_box")
        self.solve(100, fluid={}, solid=ALUMINIUM | {"Shells": "top: 1e-3"}, output={"Export system": "true"})
        terms = [scipy.io.mmread(path).tocsr() for path in (self.folder / "output").glob("*/A*.mtx")]
        self.assertGreater(len(terms), 3)
        for term in terms:
            self.assertLess(abs(term - term.T).max(), 1e-13 * abs(term).max())

    def test_a_panel_with_air_on_both_sides_transmits_an_oblique_wave_as_an_infinite_one(self):
        for dimension, sign in ((2, 1), (3, -1)):
            grid = Grid(*[np.linspace(0, 0.06, 3)] * (dimension - 1), np.linspace(-0.1, 0.1, 5))
            axes = list(range(dimension))

            def faces(axis, place):
                return grid.elements(axes[:axis] + axes[axis + 1:], lambda *x: x[axis] == place)
            groups = {(dimension, "air"): grid.elements(axes)}
            for name, axis, place in (("in", dimension - 1, -0.1), ("out", dimension - 1, 0.1),
                                      ("panel", dimension - 1, 0),
                                      ("a", 0, 0), ("b", 0, 0.06), ("c", 1, 0), ("d", 1, 0.06))[:2 * dimension + 1]:
                groups[dimension - 1, name] = faces(axis, place)
            run = self.solve("linspace(500, 2500, 11)", dimension, 5, self.mesh(grid.nodes, groups), ranks=dimension,
                             solid=ALUMINIUM | {"Shells": "panel: 0.01"},
                             fluid={"Port boundaries": "in, out: outgoing", "Incident modes": "in: 1",
                                    "Time convention": "exp(-iwt)" if sign > 0 else "exp(+iwt)",
                                    "Periodic boundaries": "a, b; c, d"[:6 * dimension - 8],
                                    "Bloch vector": "0.8*2*pi*mu/343" + ", 0" * (dimension - 1)},
                             output={"Probe points": "0.01, " * (dimension - 1) + "0.05",
                                     "Probe quantities": "intensity"})
            w, modulus = 2 * np.pi * run.mu, 7e10 * (1 - 0.02j)
            k2, shear = (0.8 * w / SPEED)**2, 5 / 6 * modulus / 2.66 * 0.01
            bending = 1000 * BENDING * k2 - 27 * w * w * 1e-4 / 12
            share = abs(1 + 1j * (k2 * shear * bending / (shear + bending) - 27 * w * w) / w * 0.3 / (AIR * SPEED))**-2
            self.expect_close(run["transmitted_power"], share, 1e-3)
            self.expect_close(run["probe1_ix"], 0.4 * share / (AIR * SPEED), 1e-3)

    def test_air_in_a_shaken_box_has_the_pressure_of_its_inertia_once_the_walls_move_too(self):
        keys = {"dimension": 2, "degree": 4, "ranks": 2, "box": {"Repetitions": "4, 2"},
                "solid": ALUMINIUM | {"Shells": "left: 0.01", "Clamped boundaries": "left",
                                      "Base acceleration": "3, 0"},
                "output": {"Probe points": "0.9, 0.3; 0, 0.5", "Power boundaries": "left"}}
        self.assertIn("stay at rest", self.solve(fluid={}, **keys).summary["warnings"][0])
        run = self.solve("1; 50", fluid={"Velocity boundaries": "right: 3*nx/(2*pi*i*mu)"}, **keys)
        k = 2 * np.pi * run.mu / SPEED
        self.expect_close(run["probe1_p"], -3 * AIR * np.sin(0.4 * k) / (k * np.cos(0.5 * k)), 1e-5)
        self.assertEqual(run.summary["warnings"], [])
        run = self.solve("20; 50", fluid={"Port boundaries": "right: outgoing"}, **keys)
        self.expect_close(run["power1"], AIR * SPEED / 2 * (3 / (2 * np.pi * run.mu))**2, 1e-5)

    def test_a_solid_may_run_into_the_layer_of_its_fluid(self):
        grid = Grid(np.linspace(-1, 3, 17), [0, 0.2])
        mesh = self.mesh(grid.nodes, {(2, "water"): grid.elements([0, 1], lambda x, y: x < 0),
                                      (2, "bed"): grid.elements([0, 1], lambda x, y: x > 0),
                                      (1, "in"): grid.elements([1], lambda x, y: x == -1),
                                      (1, "far"): grid.elements([1], lambda x, y: x == 3)})
        run = self.solve("linspace(600, 900, 4)", 2, 5, mesh, other={"Model/Vibroacoustics/Solid regions": "bed"},
                         solid={"Young modulus": 8e9, "Poisson ratio": 0, "Density": 2000},
                         fluid={"Density": 1000, "Sound speed": 1500, "Port boundaries": "in: outgoing",
                                "Incident modes": "in: 1", "PML boundaries": "far: 2"})
        self.expect_close(abs(run["reflection"]), 2.5 / 5.5, 1e-3)

    def test_a_shell_that_the_fluid_would_not_feel_is_refused(self):
        grid = Grid([0, 1, 2], [0, 1])
        mesh = self.mesh([*grid.nodes, (0.2, 0.5), (1.7, 0.5)],
                         {(2, "air"): grid.elements([0, 1]), (1, "fin"): [[6, 7]]})
        keys = {"dimension": 2, "mesh": mesh, "fluid": {}, "ranks": 2}
        self.expect_refusal("is no face of theirs", solid=ALUMINIUM | {"Shells": "fin: 1e-3"}, **keys)
        self.expect_refusal("mu is in hertz for the solids too",
                            solid=ALUMINIUM | {"Shells": "fin: 1e-3", "Frequency unit": "rad/s"}, **keys)
        self.expect_refusal("a shell reaches into a layer", dimension=2, box={"Repetitions": "4, 4"},
                            fluid={"PML boundaries": "right: 0.25"}, solid=ALUMINIUM | {"Shells": "top: 1e-3"})

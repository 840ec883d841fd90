"""Shells without a fluid."""

import numpy as np
from program import ROOT, STEEL, Grid, Program

E, NU, RHO = 2e11, 0.3, 8000
SQUARE = ROOT / "meshes" / "square.msh"
MODES = {"Resonances": "complete"}


def plate_frequencies(t):
    """Mindlin's, in rad/s, for a simply supported unit square."""
    bending, shear = E * t**3 / 12 / (1 - NU**2), 5 / 6 * E / (2 + 2 * NU) * t
    squares = sorted(np.pi**2 * (m * m + n * n) for m in range(1, 5) for n in range(1, 5))[:10]
    return np.sqrt([min(np.roots([RHO**2 * t**4 / 12, -RHO * t * (bending * k2 + shear + t**2 / 12 * shear * k2),
                                  shear * bending * k2**2])) for k2 in squares])


def tube_frequencies(t, waves):
    """Sanders's, in Hz, for the radius 1 and the length 2."""
    law = np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]])
    found = []
    for m, n in waves:
        k = m * np.pi / 2
        strains = np.array([[-k, 0, 0], [0, n, 1], [-n, k, 0]])
        bends = np.array([[0, 0, k * k], [0, n, n * n], [n / 2, 1.5 * k, 2 * k * n]])
        found.append(np.linalg.eigvalsh(strains.T @ law @ strains + t * t / 12 * bends.T @ law @ bends)[0])
    return np.sqrt(np.sort(found) * E / RHO / (1 - NU**2)) / (2 * np.pi)


def sphere_polynomial(n, t):
    """Its roots are (ω R/c)² for the radius 1 (Junger and Feit, Sound, Structures, and Their Interaction)."""
    m, b = n * (n + 1), t * t / 12
    return [1, -(1 + 3 * NU + m - b * (1 - NU - m * m - NU * m)),
            (m - 2) * (1 - NU**2) + b * (m**3 - 4 * m * m + m * (5 - NU**2) - 2 * (1 - NU**2))]


class Shells(Program):
    def test_nafems_13h_and_5h(self):
        for name, column, peak, frequency in (("nafems_13h", "probe1_z", 45.42e-3, 2.377),
                                              ("nafems_5h", "probe1_y", 13.45e-3, 42.65)):
            run = self.example(name)
            self.expect_close(abs(run[column]).max(), peak, 0.01, name + " peak")
            self.expect_close(run.mu[abs(run[column]).argmax()], frequency, 0.01, name + " frequency")
            self.assertLess(run[column][0].real, 0)

    def test_a_plate_on_a_distorted_mesh_has_mindlins_modes_however_thin_it_is(self):
        for t in (0.1, 0.01, 1e-3, 1e-4):
            found = self.example("plate_modes", "--define", f"t={t}").modes
            expected = plate_frequencies(t)
            if t == 0.1:  # Modes in its own plane lie between those of bending.
                found = [found[abs(found - one).argmin()] for one in expected]
            self.expect_close(found[:10], expected, 0.005, f"t = {t}")
            if t <= 1e-3:
                squares = np.sort(np.add.outer(*[np.arange(1, 5)**2] * 2), axis=None)[:10]
                kirchhoff = np.pi**2 * squares * t * np.sqrt(E / 12 / (1 - NU**2) / RHO)
                self.expect_close(found[:10], kirchhoff, 0.005, f"Kirchhoff at t = {t}")

    def test_no_degree_locks(self):
        for degree, refinement, tolerance in ((1, 2, 0.01), (2, 0, 1e-3), (5, 0, 1e-5), (8, 0, 1e-5)):
            run = self.solve("1; 4", degree=degree, mesh=SQUARE, output=MODES, ranks=2,
                             solid=STEEL | {"Shells": "all: 1e-4",
                                            "Clamped boundaries": "along_x: 0, free, 0; along_y: free, 0, 0"},
                             other={"Mesh refinement/Initial global refinement": refinement})
            self.expect_close(run.modes[0], plate_frequencies(1e-4)[0], tolerance, f"degree {degree}")

    def test_a_tube_and_a_sphere_have_the_modes_of_their_closed_forms(self):
        expected = np.repeat(tube_frequencies(0.01, [(m, n) for m in (1, 2) for n in range(1, 15)]), 2)
        self.expect_close(self.example("shell_cylinder").modes[:10], expected[:10], 0.005, "tube")
        roots = [min(np.roots(sphere_polynomial(n, 0.01))) for n in (2, 3)]
        expected = np.repeat(np.sqrt(np.array(roots) * E / RHO / (1 - NU**2)) / (2 * np.pi), (5, 7))
        self.expect_close(self.example("shell_sphere", ranks=2).modes, expected, 0.005, "sphere")

    def test_a_box_with_an_inner_wall_has_the_modes_of_the_solid_model(self):
        t = 1e-3
        walls = ([0, 0.24, 0.4], [0, 0.3], [0, 0.2])
        grid = Grid(*(sorted([x + side * t / 2 for x in own for side in (-1, 1)]
                             + [(a + b) / 2 for a, b in zip(own, own[1:])]) for own in walls))
        cells = grid.elements([0, 1, 2], lambda *x: any(x[d] in walls[d] for d in range(3)))
        solid = self.solve("50; 170", degree=5, mesh=self.mesh(grid.nodes, {(3, "steel"): cells}),
                           solid=STEEL | {"Frequency unit": "Hz"}, output=MODES)
        self.expect_close(self.example("shell_box").modes[:6], solid.modes[:6], 0.02)

    def test_a_free_warped_shell_with_a_rib_has_just_six_rigid_modes(self):
        random = np.random.default_rng(3)
        for degree in (1, 2, 3):
            grid = Grid(np.linspace(0, 1, 5), np.linspace(0, 1, 5), [0, 0.3])
            skin = grid.elements([0, 1], lambda x, y, z: z == 0)
            faces = skin[:8] + [corners for a, b, c, d in skin[8:] for corners in ([a, b, c], [a, d, c])]
            mesh = self.mesh(grid.nodes + random.uniform(-0.05, 0.05, grid.nodes.shape),
                             {(2, "skin"): faces, (2, "rib"): grid.elements([0, 2], lambda x, y, z: y == 0.5)})
            run = self.solve("0; 60", degree=degree, mesh=mesh, solid=STEEL | {"Shells": "all: 0.01"}, output=MODES)
            self.assertEqual(list(run.modes), [0] * 6)

    def test_a_quarter_plate_has_the_deflection_stresses_and_reactions_of_the_whole(self):
        run = self.solve(0, degree=4, mesh=SQUARE, ranks=3,
                         file={"Scale": 0.5, "Boundaries": "rim: x < 1e-9 || y < 1e-9; x: x > 0.4999; y: y > 0.4999"},
                         solid=STEEL | {"Shells": "plate: 1e-3", "Pinned boundaries": "rim",
                                        "Pressure loads": "plate: 1",
                                        "Clamped boundaries": "x: 0, free, free; y: free, 0, free"},
                         output={"Probe points": "0.5, 0.5, 0", "Probe quantities": "stress",
                                 "Reaction boundaries": "rim"})
        m, n = np.meshgrid(*[np.arange(1, 400, 2)] * 2)
        terms = 16 * (-1.0)**((m + n) // 2 - 1) / (np.pi**6 * m * n * (m * m + n * n)**2)
        stress = 6e6 * np.pi**2 * np.sum(terms * (m * m + NU * n * n))
        self.expect_close(run["probe1_z"], -terms.sum() * 12 * (1 - NU**2) / (E * 1e-9), 2e-3)
        self.expect_close([run["probe1_sxx"], run["probe1_syy_bottom"], run["probe1_von_mises"]],
                          [[-stress], [stress], [stress]], 2e-3)
        self.expect_close(run["reaction1_z"], 0.25, 1e-6)

    def test_an_orthotropic_plate_has_its_closed_form_in_any_axes(self):
        for constants, axes in (("4e10, 1e10, 1e10, 3e9, 3e9, 3e9, 0.3, 0.3, 0.3", ""),
                                ("1e10, 4e10, 1e10, 3e9, 3e9, 3e9, 0.075, 0.3, 0.3", "0, 1, 0.5, 1, 0, 0")):
            run = self.solve("5; 60", degree=4, mesh=SQUARE, output=MODES,
                             solid={"Density": 1500, "Shells": "all: 1e-3", "Pinned boundaries": "all",
                                    "Orthotropic regions": "plate: " + constants, "Material axes": axes})
            stiffness = [(4e10 * m**4 + 1e10 * n**4 + 6e9 * (m * n)**2) / (1 - 0.0225) + 12e9 * (m * n)**2
                         for m, n in ((1, 1), (1, 2), (2, 1))]
            self.expect_close(run.modes[:3], np.pi**2 * 1e-3 * np.sqrt(np.array(stiffness) / 12 / 1500), 2e-3)

    def test_a_shell_that_ends_on_a_solid_passes_its_moment_on(self):
        # The first half of this cantilever is a solid, which is twice as thick.
        grid = Grid([0, 0.25, 0.48, 0.5, 0.75, 1], [0, 0.1], [-0.01, 0, 0.01])
        mesh = self.mesh(grid.nodes, {(3, "block"): grid.elements([0, 1, 2], lambda x, y, z: x < 0.5),
                                      (2, "blade"): grid.elements([0, 1], lambda x, y, z: x > 0.5 and z == 0),
                                      (2, "root"): grid.elements([1, 2], lambda x, y, z: x == 0),
                                      (1, "tip"): grid.elements([1], lambda x, y, z: x == 1 and z == 0)})
        grid = Grid([0, 0.4, 0.48, 0.499, 0.5, 0.501, 0.52, 1], [-0.01, -0.005, 0, 0.005, 0.01])
        section = self.mesh(grid.nodes, {(2, "block"): grid.elements([0, 1], lambda x, y: x < 0.5),
                                         (2, "blade"): grid.elements([0, 1], lambda x, y: x > 0.5 and abs(y) < 0.005),
                                         (1, "root"): grid.elements([1], lambda x, y: x == 0)}, "section.msh")
        solid = self.solve(0, 2, 8, section, output={"Probe points": "1, 0"},
                           solid={"Young modulus": "block: 1e11; blade: 2e11", "Poisson ratio": 0,
                                  "Clamped boundaries": "root", "Point forces": "1, 0: 0, 1"})
        for ranks in (1, 2):
            run = self.solve(0, degree=3, mesh=mesh, ranks=ranks,
                             solid={"Young modulus": "block: 1e11; blade: 2e11", "Poisson ratio": 0,
                                    "Shells": "blade: 0.01",
                                    "Clamped boundaries": "root", "Line forces": "tip: 0, 0, 1"},
                             output={"Probe points": "1, 0.05, 0"})
            self.expect_close(run["probe1_z"], solid["probe1_y"], 0.01)

    def test_a_skin_on_a_solid_stiffens_it_as_in_a_sandwich(self):
        run = self.solve(0, dimension=2, degree=3, box={"Upper corner": "1, 0.02", "Repetitions": "10, 1"},
                         solid={"Young modulus": "0: 1e9; top, bottom: 2e11", "Poisson ratio": 0, "Density": 1,
                                "Shells": "top, bottom: 1e-4", "Clamped boundaries": "left",
                                "Point forces": "1, 0.01: 0, 1"},
                         output={"Probe points": "0.5, 0.02", "Probe quantities": "stress"})
        stiffness = 1e9 * 0.02**3 / 12 + 2 * 2e11 * 1e-4 * 0.01**2
        self.expect_close(run["probe1_sxx"], -2e11 * 0.5 * 0.01005 / stiffness, 1e-3)

    def test_about_an_axis_a_clamped_tube_has_its_edge_bending(self):
        grid = Grid(1, np.linspace(0, 1, 21))
        mesh = self.mesh(grid.nodes, {(1, "wall"): grid.elements([1]), (0, "foot"): [[0]]})
        run = self.solve(0, dimension=2, degree=4, mesh=mesh, other={"Geometry model/Axisymmetric": "true"},
                         solid=STEEL | {"Shells": "wall: 0.002", "Clamped boundaries": "foot",
                                        "Traction boundaries": "wall: 1, 0"},
                         output={"Probe points": "1, 0.03; 1, 1", "Probe quantities": "stress"})
        # Timoshenko's beam on an elastic foundation, whose tilts are these multiples of its deflections.
        bending, shear = E * 0.002**3 / 12 / (1 - NU**2), 5 / 6 * E / (2 + 2 * NU) * 0.002
        rates = -np.sqrt(np.roots([bending, -bending * E * 0.002 / shear, E * 0.002]))
        sizes = np.linalg.solve([[1, 1], rates / (1 - bending / shear * rates**2)], [-1, 0])
        self.expect_close(run["probe1_x"], (1 + sizes @ np.exp(0.03 * rates)) / (E * 0.002), 1e-3)
        self.expect_close(run["probe2_szz"], 500, 1e-6)

    def test_a_shaken_thin_plate_moves_as_under_its_own_weight(self):
        keys = {"values": "linspace(1, 200, 100)", "degree": 3, "mesh": SQUARE,
                "output": {"Probe points": "0.4, 0.3, 0", "Probe quantities": "stress", "Reaction boundaries": "all"}}
        plate = STEEL | {"Shells": "all: 1e-3", "Clamped boundaries": "all", "Loss factor": 0.02}
        shaken = self.solve(solid=plate | {"Base acceleration": "0, 0, 1"}, **keys)
        loaded = self.solve(solid=plate | {"Body force": "0, 0, -8000"}, **keys)
        self.expect_close(shaken["probe1_z"], loaded["probe1_z"] - 1 / shaken.mu**2, 1e-4)
        for column in ("probe1_von_mises", "reaction1_z"):
            self.expect_close(shaken[column], loaded[column], 1e-4, column)

    def test_a_mesh_tolerance_holds_for_a_shell(self):
        run = self.solve("linspace(100, 4000, 40)", mesh=SQUARE, ranks=2, output={"Probe points": "0.4, 0.3, 0"},
                         solid=STEEL | {"Shells": "all: 2e-3", "Loss factor": 0.05, "Pressure loads": "all: 1",
                                        "Clamped boundaries": "along_x: 0, free, 0; along_y: free, 0, 0"},
                         other={"Discretization/Mesh tolerance": 3e-3})
        m, n = (one[..., None] for one in np.meshgrid(*[np.arange(1, 200, 2)] * 2))
        k2, modulus, w2 = np.pi**2 * (m * m + n * n), E * (1 - 0.05j), RHO * 2e-3 * run.mu**2
        bending, shear = modulus * 8e-9 / 12 / (1 - NU**2) * k2 - w2 * 4e-6 / 12, 5 / 6 * modulus / (2 + 2 * NU) * 2e-3
        stiffness = k2 * shear * bending / (shear + bending) - w2
        expected = -np.sum(16 / np.pi**2 / (m * n) * np.sin(0.4 * np.pi * m) * np.sin(0.3 * np.pi * n) / stiffness,
                           (0, 1))
        self.expect_close(run["probe1_z"], expected, 3e-3)

    def test_a_mesh_tolerance_sees_the_shape_of_a_thin_tube_under_pressure(self):
        self.write("tube.geo", 'SetFactory("OpenCASCADE");\nCircle(1) = {0, 0, 0, 0.2, 0, Pi/2};\n'
                   'Extrude{0, 0, 0.2}{Curve{1};}\n')
        cad = {"Geometry model/Model name": "cad", "Geometry model/CAD/File name": "tube.geo",
               "Geometry model/CAD/Boundaries": "a: x < 1e-6; b: y < 1e-6; c: z < 1e-6"}
        run = self.solve(0, other=cad | {"Discretization/Mesh tolerance": 1e-2}, output={"Probe points": "0.2, 0, 0.1"},
                         solid=STEEL | {"Shells": "all: 4e-4", "Traction boundaries": "all: x/0.2, y/0.2, 0",
                                        "Clamped boundaries": "a: 0, free, free; b: free, 0, free; c: free, free, 0"})
        self.expect_close(run["probe1_x"], 0.04 / (E * 4e-4), 1e-2)
        run = self.solve(0, other=cad, output={"Probe points": "0.2, 0, 0.1", "Reaction boundaries": "1"},
                         solid=STEEL | {"Shells": "1: 4e-4", "Clamped boundaries": "1", "Pressure loads": "1: 1"})
        self.assertEqual(run["probe1_x"], 0)

    def test_facets_a_thickness_in_other_units_and_a_stress_on_a_fold_draw_warnings(self):
        def warnings(angles, thickness, probe):
            grid = Grid(angles, [0, 1], 0)
            nodes = [(np.cos(angle), np.sin(angle), z) for angle, z, _ in grid.nodes]
            return self.solve(mesh=self.mesh(nodes, {(2, "wall"): grid.elements([0, 1])}), ranks=2,
                              solid=STEEL | {"Shells": f"all: {thickness}", "Clamped boundaries": "all",
                                             "Pressure loads": "all: 1"},
                              output={"Probe points": probe, "Probe quantities": "stress"}).summary["warnings"]
        self.assertEqual(warnings([0, 1.5, 3], 0.01, "1, 0, 0.5"), [])
        for message, *model in (("flat facets", np.linspace(0, 2, 9), 0.01, "1, 0, 0.5"),
                                ("it is no shell", [0, 1.5, 3], 2, "1, 0, 0.5"),
                                ("probe 1 is on a fold", [-1.5, 0, 1.5], 0.01, "1, 0, 0.5")):
            self.assertEqual([message in one for one in warnings(*model)], [True])

    def test_a_surface_that_is_no_shell_is_left_out_with_a_warning(self):
        grid = Grid([0, 1, 2], [0, 1], [0, 1])
        mesh = self.mesh(grid.nodes, {(3, "block"): grid.elements([0, 1, 2], lambda x, y, z: x < 1),
                                      (2, "blade"): grid.elements([0, 1], lambda x, y, z: x > 1 and z == 0)})
        self.assertIn("name them in 'Shells'", self.solve(mesh=mesh).summary["warnings"][0])

    def test_nastran_and_abaqus_files_give_the_thickness(self):
        grid = Grid([0, 500, 1000], [0, 100], 0)
        nodes = [(k + 1, *x) for k, x in enumerate(grid.nodes)]
        cells = [(k + 1, *(node + 1 for node in cell)) for k, cell in enumerate(grid.elements([0, 1]))]
        bulk = ("".join("GRID,{},,{},{},{}\n".format(*node) for node in nodes)
                + "".join("CQUAD4,{0},{0},{1},{2},{3},{4}\n".format(*cell) for cell in cells)
                + "PSHELL,1,1,4.,1,,1\nPSHELL,2,1,2.,1,,1\nENDDATA\n")
        deck = ("*NODE\n" + "".join("{}, {}, {}, {}\n".format(*node) for node in nodes)
                + "".join("*ELEMENT, TYPE=S4R, ELSET=part{0}\n{0}, {1}, {2}, {3}, {4}\n".format(*cell)
                          for cell in cells)
                + "*SHELL SECTION, ELSET=part1, MATERIAL=steel\n4.\n"
                + "*SHELL SECTION, ELSET=part2, MATERIAL=steel\n2., 5\n")
        keys = {"values": 0, "degree": 3, "file": {"Scale": 1e-3, "Boundaries": "root: x < 1e-9; tip: x > 0.999"},
                "output": {"Probe points": "1, 0, 0"},
                "solid": {"Young modulus": 2e11, "Poisson ratio": 0, "Clamped boundaries": "root",
                          "Line forces": "tip: 0, 0, 1"}}
        for name, text in (("a.bdf", bulk), ("a.inp", deck)):
            run = self.solve(mesh=self.write(name, text), **keys)
            self.expect_close(run["probe1_z"], 4 / 2e11 * (0.875 / 4e-3**3 + 0.125 / 2e-3**3), 1e-4)
        for name, text in (("d.bdf", bulk.replace("ENDDATA", "CONM2,9,3,,0.5\nPBAR,7,1,4.\nENDDATA")),
                           ("d.inp", deck + "*BEAM SECTION, ELSET=rib\n1.\n*TIE, NAME=glue\na, b\n")):
            warnings = self.solve(mesh=self.write(name, text), **keys).summary["warnings"]
            self.assertEqual(["so the structure lacks them" in one for one in warnings], [True, True])
        for name, text, message in (
                ("b.bdf", bulk.replace("PSHELL,2,1,2.,1,,1", "PSHELL,2,1,2.,1,,1,,0.1"), "a non-structural mass"),
                ("c.bdf", bulk.replace("\nCQUAD4,2", ",,1.\nCQUAD4,2"), "an offset"),
                ("d.bdf", bulk.replace("PSHELL,2", "$"), "have no thickness"),
                ("b.inp", deck.replace("part2, MAT", "part2, OFFSET=SPOS, MAT"), "an offset")):
            self.expect_refusal(message, mesh=self.write(name, text), **keys)

    def test_what_a_shell_cannot_have_is_refused(self):
        for message, keys in {
            "has the thickness -0.001": {"Shells": "all: -1e-3"},
            "write 'all: 2e-3'": {"Shells": "2e-3"},
            "has the thickness 0": {"Shells": "all: 0"},
            "not positive everywhere": {"Shells": "all: x - 0.5"},
            "have no thickness": {"Shells": ""},
            "only faces can take this condition": {"Traction boundaries": "along_x: 0, 0, 1"},
            "names no edges": {"Line forces": "plate: 0, 0, 1"},
            "is outside the domain": {"Point masses": "0.5, 0.5, 0.1: 1"},
            "is normal to its shell": {"Orthotropic regions": "all: 1, 1, 1, 1, 1, 1, 0, 0, 0",
                                       "Material axes": "0,0,1, 1,0,0"},
        }.items():
            self.expect_refusal(message, mesh=SQUARE, solid={"Shells": "all: 0.01"} | keys, ranks=1 + len(message) % 2)
        self.expect_refusal("and there are none", solid={"Shells": "all: 0.01", "Clamped boundaries": "all"})
        self.expect_refusal("takes its cells as they are", mesh=SQUARE, solid={"Shells": "all: 0.01"},
                            other={"Discretization/Cells": "cut"})

"""Solids with their materials, loads, supports and results."""

import numpy as np
from program import ROOT, STEEL, Program, rows_of, text_of

VOIGT = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)]
STRESSES = {"sxx": (0, 0), "syy": (1, 1), "szz": (2, 2), "sxy": (0, 1), "syz": (1, 2), "sxz": (0, 2)}
ROD = {"box": {"Upper corner": "1, 0.1, 0.1", "Repetitions": "8, 1, 1"}, "degree": 4}


def turned_stress(stiffness, axes, strain):
    local = axes @ strain @ axes.T
    stress = np.zeros((3, 3))
    for (i, j), value in zip(VOIGT, stiffness @ [local[i, j] * (1 + (i != j)) for i, j in VOIGT]):
        stress[i, j] = stress[j, i] = value
    return axes.T @ stress @ axes


class Solids(Program):
    def test_a_bracket_on_mounts_agrees_with_calculix(self):
        data = ROOT / "tests" / "data" / "bracket"
        expected = rows_of(data / "calculix.csv")
        self.example("bracket")
        run = self.finish(self.start(
            [ROOT / "prm" / "bracket.prm"], 2, file={"File name": data / "bracket.inp", "Scale": 1},
            output={"Probe points": f"0, 0, 0.1; {expected[0]['x']}, {expected[0]['y']}, {expected[0]['z']}"},
            solid={"Point masses": "0, 0, 0.1: 0.3"},
            other={"Geometry model/Model name": "mesh file", "Discretization/Cells": "as given",
                   "Discretization/Polynomial degree": 2,
                   "Sweep/Values": "; ".join(row["frequency"] for row in expected)}))
        # CalculiX leaves the damping out of the stress.
        for column, factor in (("probe1_ax", 1), ("probe2_sxx", 1 - 2e-5j * 2 * np.pi * run.mu)):
            self.expect_close(run[column] / factor, [complex(row[column]) for row in expected], 0.01, column)

    def test_a_shaken_rod_with_a_mass_has_the_motion_stress_and_reaction_of_its_closed_form(self):
        for sign, convention in ((1, "exp(-iwt)"), (-1, "exp(+iwt)")):
            run = self.solve("linspace(5, 2000, 40)", dimension=1, degree=8, ranks=2 if sign > 0 else 1,
                             solid={"Young modulus": 2e11, "Poisson ratio": 0, "Density": 8000, "Frequency unit": "Hz",
                                    "Time convention": convention, "Loss factor": 0.02, "Rayleigh damping": "20, 2e-6",
                                    "Clamped boundaries": "left", "Base acceleration": 3, "Point masses": "1: 2000"},
                             box={"Repetitions": 6},
                             output={"Probe points": 0.3, "Probe quantities": "velocity, acceleration, stress",
                                     "Reaction boundaries": "left"})
            w, i = 2 * np.pi * run.mu, sign * 1j
            modulus = 2e11 * (1 - 0.02 * i - 2e-6 * i * w)
            k = np.sqrt(8000 * (w**2 + 20 * i * w) / modulus)
            load = 2000 * w**2 / (modulus * k)
            size = -3 / w**2 / (np.cos(k) - load * np.sin(k))
            u = size * (np.cos(0.7 * k) - load * np.sin(0.7 * k))
            stress = [modulus * k * size * (np.sin(s * k) + load * np.cos(s * k)) for s in (0.7, 1)]
            for column, value in {"probe1": u, "probe1_vx": -i * w * u, "probe1_ax": -w**2 * u, "probe1_sxx": stress[0],
                                  "probe1_von_mises": abs(stress[0]), "reaction1_x": -stress[1]}.items():
                self.expect_close(run[column], value, 1e-5, column)
            self.assertIn("mu is the frequency in Hz", run.log)
            self.assertEqual(run.summary["warnings"], [])
        self.assertIn({"name": "probe1_ax", "unit": "m/s²", "kind": "result", "real": False}, run.summary["quantities"])

    def test_reactions_of_clamps_and_supports_balance_the_loads_on_any_mesh(self):
        run = self.solve(solid={"Density": 0, "Clamped boundaries": "left; bottom: free, free, 0",
                                "Elastic supports": "right: 3, 2, 1", "Pressure loads": "top: 5*x",
                                "Point forces": "0.1, 0.2, 0.1: 1, 2, 3; 0.9, 0.5, 0.5: 0, 1, 0",
                                "Body force": "0, z, 0"},
                         box={"Repetitions": "3, 2, 2"}, ranks=3, output={"Reaction boundaries": "left; bottom; right"})
        total = np.array([sum(run[f"reaction{k}_{d}"] for k in (1, 2, 3)) for d in "xyz"]).T
        np.testing.assert_allclose(total, [[-1, -2.5, -0.5], [0, -1.5, 2.5]], atol=1e-10)
        self.assertTrue(np.all(run["reaction2_x"] == 0) and np.all(run["reaction3_y"] != 0))

    def test_a_stiff_body_on_supports_springs_and_dashpots_is_one_oscillator(self):
        run = self.solve("linspace(1, 30, 20)", dimension=2, box={"Repetitions": "2, 2"}, ranks=2,
                         solid={"Young modulus": 1e9, "Density": 2, "Base acceleration": "1, 0",
                                "Elastic supports": "left: 100, 50", "Point springs": "0.5, 0.5: 300, 0",
                                "Point dashpots": "1, 0.5: 4, 0", "Point masses": "0.3, 0.5: 1"},
                         output={"Probe points": "0.5, 0.5", "Reaction boundaries": "left"})
        base, stiffness = -1 / run.mu**2, 400 - 4j * run.mu
        u = base * stiffness / (stiffness - 3 * run.mu**2)
        self.expect_close(run["probe1_x"], u, 1e-4)
        self.expect_close(run["reaction1_x"], 100 * (base - u), 1e-3)

    def test_a_spring_between_two_points_acts_along_their_line(self):
        run = self.solve(dimension=1, box={"Repetitions": 4}, output={"Probe points": 1},
                         solid={"Poisson ratio": 0, "Density": 0, "Clamped boundaries": "left", "Point forces": "1: 1",
                                "Point springs": "0.25 to 0.75: 6"})
        self.expect_close(run["probe1"], 0.5 + 1 / 8, 1e-10)

    def test_turned_anisotropic_materials_give_the_stress_of_a_uniform_strain(self):
        random = np.random.default_rng(7)
        for is_orthotropic in (True, False, False):
            axes = np.linalg.qr(random.normal(size=(3, 3)))[0]
            axes[2] = np.cross(axes[0], axes[1])
            if is_orthotropic:
                compliance = np.diag([1 / 9, 1 / 4, 1 / 2, 1 / 0.7, 1 / 1.1, 1 / 1.5])
                for (i, j), nu in {(0, 1): 0.3, (0, 2): 0.2, (1, 2): 0.4}.items():
                    compliance[i, j] = compliance[j, i] = -nu * compliance[i, i]
                stiffness = np.linalg.inv(compliance)
                material = {"Orthotropic regions": "all: 9, 4, 2, 1.5, 1.1, 0.7, 0.3, 0.2, 0.4"}
            else:
                root = random.normal(size=(6, 6))
                stiffness = root @ root.T + np.eye(6)
                material = {"Anisotropic regions": "all: " + text_of(stiffness[np.triu_indices(6)])}
            slopes = random.normal(size=(3, 3))
            stress = turned_stress(stiffness, axes, (slopes + slopes.T) / 2)
            u = ", ".join("({})*x + ({})*y + ({})*z".format(*row) for row in slopes)
            traction = ", ".join("({})*nx + ({})*ny + ({})*nz".format(*row) for row in stress)
            run = self.solve(solid=material | {"Density": 0, "Material axes": text_of([axes[0], axes[1] + axes[0]]),
                                               "Clamped boundaries": "left: " + u,
                                               "Traction boundaries": "all: " + traction},
                             box={"Repetitions": "2, 2, 2"},
                             output={"Probe points": "1, 0.3, 0.8", "Probe quantities": "stress"})
            self.expect_close([run[f"probe1_{d}"][0] for d in "xyz"], slopes @ [1, 0.3, 0.8], 1e-8)
            self.expect_close([run[f"probe1_{name}"][0] for name in STRESSES],
                              [stress[pair] for pair in STRESSES.values()], 1e-8)

    def test_the_von_mises_stress_is_its_peak_over_a_cycle(self):
        run = self.solve(solid={"Density": 0, "Clamped boundaries": "left",
                                "Traction boundaries": "right: 1, 2*i, 1 + i"},
                         output={"Probe points": "0.5, 0.3, 0.8", "Probe quantities": "stress"})
        xx, yy, zz, *shear = (np.real(run[f"probe1_{name}"] * np.exp(1j * np.linspace(0, np.pi, 20001)))
                              for name in STRESSES)
        square = ((xx - yy)**2 + (yy - zz)**2 + (zz - xx)**2) / 2 + 3 * sum(one**2 for one in shear)
        self.expect_close(run["probe1_von_mises"], np.sqrt(square.max()), 1e-7)

    def test_a_thick_tube_under_pressure_has_lames_stresses_even_if_it_is_incompressible(self):
        for nu in (0.3, 0.4999, 0.5):
            run = self.solve(dimension=2, box={"Lower corner": "1, 0", "Upper corner": "2, 0.1",
                                               "Repetitions": "24, 1"},
                             solid={"Density": 0, "Poisson ratio": nu, "Pressure loads": "left: 3",
                                    "Clamped boundaries": "bottom, top: free, 0"},
                             other={"Geometry model/Axisymmetric": "true"},
                             output={"Probe points": "1.2, 0.05", "Probe quantities": "stress"})
            self.expect_close([run[f"probe1_{name}"][0] for name in ("x", "sxx", "szz", "syy")],
                              [(1 + nu) * ((1 - 2 * nu) * 1.2 + 4 / 1.2), 1 - 4 / 1.44, 1 + 4 / 1.44, 2 * nu], 2e-3)

    def test_a_bonded_rubber_block_does_not_lock_at_the_default_degree(self):
        run = self.example("rubber_block")
        fine = self.finish(self.start([ROOT / "prm" / "rubber_block.prm"], box={"Repetitions": "5, 5, 3"},
                                      other={"Discretization/Polynomial degree": 5}))
        self.expect_close(run["reaction1_z"], fine["reaction1_z"], 0.02)

    def test_waves_of_both_kinds_leave_a_solid_through_a_layer(self):
        run = self.solve("linspace(8, 12, 5)", dimension=2, degree=5, ranks=2,
                         box={"Upper corner": "2, 0.2", "Repetitions": "16, 1"}, output={"Probe points": "0.5, 0.1"},
                         solid={"Young modulus": 2.5, "Poisson ratio": 0.25, "Traction boundaries": "left: 1, 1",
                                "Periodic boundaries": "bottom, top", "PML boundaries": "right: 1"})
        for column, modulus in (("probe1_x", 3), ("probe1_y", 1)):
            k = run.mu / np.sqrt(modulus)
            self.expect_close(run[column], 1j * np.exp(0.5j * k) / (modulus * k), 1e-3)

    def test_a_saved_basis_gives_stresses_at_new_probes_on_other_ranks(self):
        keys = {"values": "linspace(500, 3000, 50)", "box": ROD["box"],
                "solid": STEEL | {"Loss factor": 0.05, "Clamped boundaries": "left", "Base acceleration": "0, 1, 2"}}
        output = {"Probe quantities": "stress, velocity", "Reaction boundaries": "left"}
        expected = self.solve(**keys, output=output | {"Probe points": "0.4, 0.02, 0.1"})
        self.solve(**keys, ranks=2, output=output | {"Save basis": "true"})
        run = self.finish(self.start(["--evaluate", "output", "empty.prm"], 3, other={"Sweep/Values": keys["values"]},
                                     output={"Probe points": "0.4, 0.02, 0.1", "Fields": 1}))
        for column in ("probe1_sxx", "probe1_vz", "probe1_von_mises", "reaction1_z"):
            self.expect_close(run[column], expected[column], 1e-4, column)
        self.assertIn("von_mises", next((self.folder / "output" / "solution").glob("*.pvtu")).read_text())

    def test_impossible_materials_and_attachments_are_refused(self):
        for message, keys in {
            "is not positive definite": {"Orthotropic regions": "all: 1, 1, 1, 1, 1, 1, 0.6, 0.6, 0.6"},
            "Young modulus: -1 is not allowed": {"Young modulus": -1},
            "Give a number above -1, and up to 0.5": {"Poisson ratio": 0.51},
            "zero or parallel": {"Orthotropic regions": "all: 1, 1, 1, 1, 1, 1, 0, 0, 0",
                                 "Material axes": "1,0,0, 2,0,0"},
            "Point masses: the point '2, 0, 0' is outside": {"Point masses": "2, 0, 0: 1"},
            "Point masses: -1 is not allowed": {"Point masses": "1, 0, 0: -1"},
            "Loss factor: -0.1 is not allowed": {"Loss factor": -0.1},
            "nothing ties the structure to a base": {"Base acceleration": "0, 0, 1"},
            "the model has no shells": {"Pinned boundaries": "left"},
        }.items():
            self.expect_refusal(message, solid=keys, ranks=1 + len(message) % 2)
        self.expect_refusal("nothing holds 'top'", solid={"Clamped boundaries": "bottom"},
                            output={"Reaction boundaries": "top"})
        self.expect_refusal("there is no 'strain' here", output={"Probe quantities": "strain"})
        self.expect_refusal("only sound has an intensity", output={"Probe quantities": "intensity"})

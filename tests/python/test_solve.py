"""Answers, against NumPy's dense solves."""

import csv
import os
import shutil
import subprocess
import tempfile
import unittest
import warnings

import numpy as np
import scipy.sparse as sparse

import infgmres
from problems import B, C, D, K, M, N, ROOT, TERMS, VALUES, exact, expect_close


def column(file, name):
    with open(file) as table:
        return np.array([complex(float(row[name + "_re"]), float(row[name + "_im"])) for row in csv.DictReader(table)])


class Solve(unittest.TestCase):
    def setUp(self):
        self.folder = tempfile.mkdtemp()
        self.addCleanup(shutil.rmtree, self.folder)

    def test_every_method(self):
        values = np.linspace(4, 5, 9)
        for method in ("automatic", "standard", "tensor", "low rank", "direct"):
            result = infgmres.solve(TERMS, B, values, outputs=C, method=method, spot_checks=1)
            self.assertEqual(result.status.tolist(), [["converged"]] * 9)
            self.assertLess(result.statistics.spot_checks[0][2], 1e-6)
            expect_close(result.outputs[:, 0], np.array([exact(mu) @ C for mu in values]))
            expect_close(result.x(values[3]), exact(values[3]))

    def test_every_format(self):
        A = sparse.diags([1, 5, 2], [-1, 0, 1], shape=(6, 6), dtype=int)
        twice = sparse.coo_matrix((np.ones(12), (np.tile(np.arange(6), 2),) * 2))
        forms = [A.asformat(name) for name in ("csr", "csc", "coo", "dia", "dok", "lil", "bsr")]
        forms += [sparse.csr_array(A), A.astype(np.float32), A.toarray(), A.todense(), A.toarray().tolist(),
                  np.asfortranarray(A.toarray()), A.toarray().astype(">f8")]
        right = np.linalg.solve(A.toarray() + np.eye(6), np.arange(6))
        for form in forms:
            expect_close(infgmres.solve([(form, 1), (twice, "mu")], range(6), 0.5).x(0.5), right, 1e-12)

    def test_random_complex_forms(self):
        for seed in range(20):
            random = np.random.default_rng(seed)
            n, n_sources = random.integers(1, 30), random.integers(1, 4)

            def draw(columns):
                return random.standard_normal((n, columns)) + 1j * random.integers(2) * random.random((n, columns))

            A, E, L, R, b1, b2, outputs = draw(n) + 9 * np.eye(n), *map(draw, (n, 2, 2, n_sources, 1, 3))
            values = np.linspace(0, 0.5 + 0.2j * random.integers(2), 30)
            result = infgmres.solve([(A, 1), (E, "c*sin(mu)"), (L, R, "exp(-mu)")], [(b1, 2j), (b2, "mu")], values,
                                    outputs=outputs, definitions={"c": 0.3 - 0.1j})
            right = [np.linalg.solve(A + (0.3 - 0.1j) * np.sin(mu) * E + np.exp(-mu) * L @ R.T, 2j * b1 + mu * b2)
                     for mu in values]
            expect_close(result.outputs, np.array([x.T @ outputs for x in right]))
            expect_close(result.norm, np.linalg.norm(right, axis=1))

    def test_parameters_and_samples(self):
        result = infgmres.solve([(K, "1"), (M, "-mu^2"), (D, "-i*mu*(p + q*r)")], B, VALUES, outputs=C,
                                parameters={"p": [1, 2, 3]}, samples={"q": [0.1, 0.7], "r": [2, 1]},
                                error_tolerance=1e-7)
        self.assertEqual(result.parameters["p"][::40].tolist(), [1, 2, 3] * 2)
        self.assertEqual(result.parameters["r"][::120].tolist(), [2, 1])
        self.assertLess(result.error_estimate.max(), 1e-7)
        expect_close(result.outputs[40 * 4 + 5, 0], exact(VALUES[5], 2.7) @ C)
        expect_close(result.x(3.3, r=1, p=1.5, q=0.2), exact(3.3, 1.7))

    def test_x_is_right_far_from_the_band(self):
        expect_close(infgmres.solve(TERMS, B, VALUES).x(300), exact(300))

    def test_resonances(self):
        result = infgmres.solve(TERMS[:2], B, [2, 10], resonances="all", mode_shapes=1)
        expect_close(np.array([one.mu for one in result.resonances]), np.linalg.eigvalsh(K.toarray())[:3] ** 0.5, 1e-9)
        expect_close(result.resonances[0].mode, np.sin(np.pi * np.arange(1, N + 1) / (N + 1)), 1e-4)
        self.assertIsNone(result.resonances[1].mode)

    def test_reduced_system(self):
        b = np.column_stack([B, np.ones(N)])
        reduced = infgmres.solve(TERMS, b, [2, 12], outputs=C * (1 + 2j)).reduced()
        self.assertLess(len(reduced.outputs), N / 4)
        expect_close(reduced(7.7), exact(7.7, b=b).T @ C * (1 + 2j))
        expect_close(infgmres.solve(reduced.terms, reduced.b, 7.7, outputs=reduced.outputs).outputs[0], reduced(7.7))
        self.assertWarnsRegex(infgmres.AccuracyWarning, "mu is outside", reduced, 12.1)

    def test_save_and_load(self):
        first = infgmres.solve([*TERMS[:2], (D, "-i*mu*q")], B, VALUES, outputs=C, parameters={"q": [1, 2]})
        first.save(self.folder)
        self.assertEqual(os.listdir(self.folder), ["basis.h5"])
        expect_close(infgmres.load(self.folder).outputs, first.outputs)
        later = infgmres.load(self.folder, [5.55], parameters={"q": 1.3})
        self.assertEqual(later.statistics.factorizations, 0)
        expect_close(later.outputs[0, 0], exact(5.55, 1.3) @ C)

    def test_save_keeps_its_file_if_its_warning_is_an_error(self):
        overflowing = (D, "-i*q*exp(1000 - 300*(mu - 3)^2)")
        result = infgmres.solve([*TERMS[:2], overflowing], B, [1, 5], parameters={"q": [1, 2]})
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            self.assertRaises(infgmres.AccuracyWarning, result.save, self.folder)
        self.assertEqual(os.listdir(self.folder), ["basis.h5"])

    def test_load_from_the_program(self):
        subprocess.run([os.environ["INFGMRES"], ROOT / "prm/impedance_tube.prm", "--set", "Output/Save basis=true",
                        "--set", "Output/Probe points=0.01, 0"], cwd=self.folder, check=True, capture_output=True)
        result = infgmres.load(self.folder + "/output", probes=[0.01, 0])
        for name in ("probe1", "reflection"):
            expect_close(result.outputs[:, 0, result.output_names.index(name)],
                         column(self.folder + "/output/sweep.csv", name))

    def test_load_version_1(self):
        shutil.copy(ROOT / "tests/data/version_1/low_rank.h5", self.folder + "/basis.h5")
        with self.assertRaisesRegex(infgmres.InputError, "Give 'values'"):
            infgmres.load(self.folder)
        table = shutil.copy(ROOT / "tests/data/version_1/low_rank.csv", self.folder + "/sweep.csv")
        expect_close(infgmres.load(self.folder).outputs[:, :, 0].ravel(), column(table, "output1"))

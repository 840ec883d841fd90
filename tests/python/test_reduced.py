"""Reduced systems: their structure, their range and their state space."""

import unittest
import warnings

import numpy as np
import scipy.linalg as la
import scipy.sparse as sparse

import infgmres
from problems import B, C, K, M, TERMS, VALUES, exact, expect_close

TOP = 2 * np.pi * 2000


def beam(support, mass=0):
    """A damped steel cantilever of 60 cubic elements, with a stiff support in the middle."""
    h, K, M = 1 / 60, np.zeros((122, 122)), np.zeros((122, 122))
    s = np.diag([1, h, 1, h])
    for e in range(0, 120, 2):
        K[e:e + 4, e:e + 4] += 175 / h**3 * s @ [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]] @ s
        M[e:e + 4, e:e + 4] += 0.785 * h / 420 * s @ [
            [156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]] @ s
    K, M = K[2:, 2:], M[2:, 2:]
    D = 1e-5 * TOP * M + 1e-4 / TOP * K
    D[40, 40] += 0.785e-3 * TOP
    K[60, 60] += support
    M[-12, -12] += mass
    return [(K, "1"), (D, "-i*mu"), (M, "-mu^2")], np.eye(120)[-2]


def membrane(m):
    line = sparse.diags([-1.0, 2, -1], [-1, 0, 1], shape=(m, m)) * m * m
    return [(sparse.kronsum(line, 1.3 * line), "1"), (sparse.identity(m * m), "-mu^2"),
            (sparse.diags((np.arange(m * m) % 10 == 0) * 1.0), "-i*mu")]


class Reduced(unittest.TestCase):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", infgmres.AccuracyWarning)

    def test_a_badly_scaled_beam_stays_symmetric_definite_and_stable(self):
        terms, b = beam(1e14)
        small = infgmres.solve(terms, b, np.linspace(TOP / 500, TOP, 500), outputs=b, tolerance=1e-3).reduced()
        for matrix, _ in small.terms:
            self.assertTrue((matrix == matrix.T).all())
            la.cholesky(matrix)
        E, A, _, _ = small.state_space(-1j)
        self.assertAlmostEqual(la.eigvals(A, E).real.max(), -0.217, 3)

    def test_it_ends_where_rounding_errors_keep_it_from_the_tolerance(self):
        terms, b = beam(1e20, mass=50)
        warnings.simplefilter("ignore")
        result = infgmres.solve(terms, b, np.linspace(TOP / 500, TOP, 500), outputs=b)
        small = result.reduced()
        self.assertLessEqual(len(small.outputs), 120)
        expect_close(np.array([small(mu) for mu in result.values[::50]]), result.outputs[::50], 1e-4)

    def test_it_holds_in_a_gap_and_beside_a_line_of_complex_values(self):
        terms, b, c = membrane(24), np.eye(1, 576, 77)[0], np.eye(1, 576, 400)[0]
        for values, others in ((np.r_[np.linspace(1, 3, 100), np.linspace(24, 25, 100)], [8, 12, 16, 20]),
                               (np.linspace(1, 12 + 9j, 100), [11 + 0.1j, 2 + 8j, 8])):
            small = infgmres.solve(terms, b, values, outputs=c).reduced()
            for mu, right in zip(others, infgmres.solve(terms, b, others, outputs=c, method="direct").outputs):
                expect_close(small(mu), right, 1e-5)

    def test_an_unstable_one_says_so(self):
        feedback = sparse.diags(np.sin(np.linspace(0, np.pi, len(B))) ** 8)
        result = infgmres.solve([(K, "1"), (M, "-mu^2"), (0.4 * M - feedback, "-i*mu")], B, VALUES, outputs=C)
        with self.assertWarnsRegex(infgmres.AccuracyWarning, "unstable: its pole at mu = -?3.1"):
            result.reduced()

    def test_a_value_that_a_penalty_prescribes_is_reduced_too(self):
        penalty = sparse.coo_matrix(([1e25], ([0], [0])), K.shape)
        result = infgmres.solve([*TERMS, (penalty, "1")], 1e25 * np.eye(1, len(B))[0], VALUES, outputs=C)
        warnings.simplefilter("ignore")
        small = result.reduced()
        self.assertEqual(len(small.terms), 4)
        expect_close(np.array([small(mu) for mu in VALUES]), result.outputs, 1e-5)

    def test_the_state_space_has_the_same_outputs(self):
        for function, factor in (("1", 1), ("3 - i*mu", 3 - 5.5j), ("mu^3", 5.5**3)):
            small = infgmres.solve(TERMS, [(B, function)], VALUES, outputs=C).reduced()
            for unit in (1, -1j):
                E, A, b, c = small.state_space(unit)
                expect_close(c @ la.solve(unit * 5.5 * E - A, b)[:, 0], factor * exact(5.5) @ C)
            self.assertEqual(A.dtype, float)

    def test_a_state_space_in_the_wrong_time_convention_says_that_it_is_unstable(self):
        small = infgmres.solve([(K, "1"), (M, "0.3*i*mu - mu^2")], B, VALUES, outputs=C).reduced()
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            small.state_space(1j)
            small.state_space()
        with self.assertWarnsRegex(infgmres.AccuracyWarning, "unstable: it has a pole at 0.15"):
            small.state_space(-1j)

    def test_other_functions_have_no_state_space(self):
        small = infgmres.solve([(K, "1"), (M, "-mu^2 - i*sqrt(mu)")], B, VALUES, outputs=C).reduced()
        with self.assertRaisesRegex(infgmres.InputError, "is no polynomial"):
            small.state_space()

    def test_a_sweep_for_the_outputs_only_has_none(self):
        result = infgmres.solve(TERMS, np.eye(len(B), 5), VALUES, outputs=C, outputs_only=True)
        self.assertTrue(np.isnan(result.norm).all())
        expect_close(result.outputs[3, 4], exact(VALUES[3], b=np.eye(len(B))[4]) @ C)
        with self.assertRaisesRegex(infgmres.InputError, "outputs only"):
            result.reduced()

"""Bad input raises an InputError that names it, and a failed value warns."""

import tempfile
import unittest

import numpy as np
import scipy.sparse

import infgmres
from problems import B, C, K, M, N, TERMS, VALUES


def spoiled(matrix, value):
    copy = matrix.copy()
    (copy if isinstance(copy, np.ndarray) else copy.data)[3] = value
    return copy


class Faults(unittest.TestCase):
    def test_one_triangle_of_symmetric_matrices_draws_a_warning(self):
        with self.assertWarnsRegex(infgmres.AccuracyWarning, "no term has an entry below the diagonal"):
            infgmres.solve([(scipy.sparse.triu(K), "1"), (M.diagonal() * np.eye(N), "-mu^2")], B, [1])

    def test_arguments_of_solve(self):
        wild = K.tocoo(copy=True)
        wild.col[5] = N + 5
        for changes, message in [
            ({"terms": []}, "no list of terms"),
            ({"terms": K}, "no list of terms"),
            ({"terms": [K, M]}, r"terms\[0\] is neither"),
            ({"terms": [("1", K)]}, "where a formula"),
            ({"terms": [(K, lambda mu: mu)]}, "function as text"),
            ({"terms": [(K[:, 1:], "1")]}, "must be square"),
            ({"terms": [(K, "1"), (M[1:, 1:], "mu")]}, r"terms\[1\] has 299 rows"),
            ({"terms": [(K, "1"), (C, B, "mu")]}, "2 and 1 columns"),
            ({"terms": [(spoiled(K, np.nan), "1")]}, "NaN"),
            ({"terms": [(wild, "1")]}, r"terms\[0\] (has indices|is no valid)"),
            ({"terms": [(0 * K, "1")]}, "no terms"),
            ({"terms": [(K, "mu**2")]}, r"terms\[0\].*power is written with"),
            ({"terms": [(K, "1j*mu")]}, "imaginary number is written"),
            ({"terms": [(K, "abs(mu)")]}, "not analytic"),
            ({"terms": [(K, "omega")]}, "unknown name 'omega'"),
            ({"terms": [(K, "x")]}, "no position"),
            ({"terms": [(K, "é\udc80")]}, "expected"),
            ({"b": None}, "b is None.*complete"),
            ({"b": B[1:]}, "b has the shape"),
            ({"b": spoiled(B, np.inf)}, "infinite"),
            ({"b": np.ones((N, 2, 2))}, "b has the shape"),
            ({"b": [(C, "1"), (np.ones((N, 3)), "mu")]}, "3 columns"),
            ({"outputs": C.T}, "Transpose"),
            ({"values": []}, "one or more"),
            ({"values": None}, "values is a NoneType"),
            ({"values": [1, np.nan]}, "NaN"),
            ({"values": np.ones((2, 2))}, "values has the shape"),
            ({"tolerance": -1}, "Tolerance.*not positive"),
            ({"tolerance": np.nan}, "not finite"),
            ({"method": "fast"}, "Method.*'fast'"),
            ({"terms": [(K, "1"), (M, "exp(mu)")], "method": "low rank"}, "polynomial"),
            ({"parameters": {"mu": [1]}}, "already has a meaning"),
            ({"parameters": [1, 2]}, "no dictionary"),
            ({"parameters": {"p": range(10**4), "q": range(10**4)}}, "limit"),
            ({"parameters": {name: 1 for name in "abcdefghj"}}, "at most 8"),
            ({"samples": {"p": [1], "q": [1, 2]}}, "different lengths"),
            ({"comm": 0}, "mpi4py"),
        ]:
            with self.subTest(message), self.assertRaisesRegex(infgmres.InputError, message):
                infgmres.solve(**({"terms": TERMS, "b": B, "values": VALUES} | changes))
        self.assertTrue(issubclass(infgmres.InputError, ValueError))

    def test_arguments_of_x(self):
        result = infgmres.solve([(K, "q"), (M, "i*mu")], B, [1, 2], parameters={"q": [1, 2]})
        for arguments, message in [({}, "parameter 'q'"), ({"q": 1, "r": 1}, "no parameter 'r'"),
                                   ({"q": 1, "source": 1}, "no source 1"), ({"q": np.nan}, "NaN")]:
            with self.subTest(message), self.assertRaisesRegex(infgmres.InputError, message):
                result.x(1, **arguments)

    def test_files(self):
        with tempfile.TemporaryDirectory() as folder:
            with self.assertRaisesRegex(infgmres.InputError, "there is no"):
                infgmres.load(folder)
            infgmres.solve(TERMS, B, VALUES).save(folder)
            with open(folder + "/basis.h5", "r+b") as file:
                file.truncate(3000)
            with self.assertRaisesRegex(infgmres.InputError, "damaged"):
                infgmres.load(folder)

    def test_a_singular_value_warns_and_has_no_output(self):
        with self.assertWarnsRegex(infgmres.AccuracyWarning, "1 of 3 answers did not converge, as at mu = 2"):
            result = infgmres.solve([(M, "mu - 2")], B, [1, 2, 3], outputs=C)
        self.assertEqual(np.isnan(result.outputs[:, 0, 0]).tolist(), [False, True, False])
        with self.assertWarns(infgmres.AccuracyWarning):
            result.x(2)

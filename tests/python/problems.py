"""What the tests of the Python module share."""

import os
import pathlib
import subprocess
import sys

import numpy as np
import scipy.sparse as sparse

ROOT = pathlib.Path(__file__).resolve().parents[2]
N = 300
K = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(N, N)).tocsr() * (N + 1) ** 2
M = sparse.identity(N, format="csr")
D = sparse.diags(np.exp(-5 * np.linspace(0, 1, N))).tocsr()
TERMS = [(K, "1"), (M, "-mu^2"), (D, "-i*mu")]
B = np.random.default_rng(1).standard_normal(N)
C = np.eye(N)[:, [7, 200]]
VALUES = np.linspace(2, 12, 40)


def exact(mu, damping=1.0, b=B):
    return np.linalg.solve((K - mu**2 * M - 1j * mu * damping * D).toarray(), b)


def expect_close(given, right, tolerance=1e-6):
    assert np.shape(given) == np.shape(right), (np.shape(given), np.shape(right))
    error = np.linalg.norm(np.ravel(given - right)) / np.linalg.norm(np.ravel(right))
    assert error < tolerance, error


def python(script, ranks=None):
    launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks else []
    prelude = "import infgmres\nfrom problems import *\n"
    return subprocess.run([*launcher, sys.executable, "-B", "-c", prelude + script], cwd=ROOT / "tests/python",
                          capture_output=True, text=True, timeout=200)

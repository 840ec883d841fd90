"""Saves one system with SciPy, as Matrix Market, Harwell-Boeing and MATLAB files."""

import numpy as np
import scipy.io
import scipy.sparse

n = 30
K = (scipy.sparse.random(n, n, 0.2, random_state=1) + 4 * scipy.sparse.identity(n)).tocsc()
C = (scipy.sparse.random(n, n, 0.1, random_state=2) * (1 + 2j)).tocsc()
M = np.diag(np.arange(n, dtype=np.int16))
b = np.linspace(1, 2, n)

for name, matrix in {"K": K, "C": C, "M": M, "b": b[:, None]}.items():
    scipy.io.mmwrite(f"{name}.mtx", matrix, precision=17)
scipy.io.hb_write("K.rua", K)
scipy.io.savemat("model.mat", {"K": K, "C": C, "M": M, "b": b, "title": "text"}, do_compression=True)
scipy.io.savemat("K.mat", {"stiffness": K, "title": "text"})
scipy.io.savemat("C4.mat", {"C": C}, format="4")

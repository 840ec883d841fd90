"""Saves one system with SciPy, as Matrix Market, Harwell-Boeing, MATLAB and NumPy files."""

import h5py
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
for kind in ("csr", "csc", "coo", "dia"):
    scipy.sparse.save_npz(f"K_{kind}.npz", K.asformat(kind), compressed=kind != "csc")
scipy.sparse.save_npz("C.npz", C.tobsr(blocksize=(2, 3)))
np.savez("model.npz", K=np.asfortranarray(K.toarray()), C=C.toarray().astype(">c16"), M=M, b=b)
np.save("b.npy", b)
np.savez("pickled.npz", K=K)

# Version 7.3 is HDF5 behind MATLAB's header, with arrays transposed. SciPy does not write it.
kind = np.array(b"double", dtype="S7")  # matio needs the closing zero.
with h5py.File("model73.mat", "w", userblock_size=512) as file:
    for name, matrix in {"K": K, "C": C}.items():
        group = file.create_group(name)
        group.attrs.update(MATLAB_class=kind, MATLAB_sparse=np.uint64(n))
        group["data"] = matrix.data if name == "K" else matrix.data.view([("real", "f8"), ("imag", "f8")])
        group["ir"], group["jc"] = matrix.indices.astype("u8"), matrix.indptr.astype("u8")
    file.create_dataset("b", data=b[None, :]).attrs["MATLAB_class"] = kind
with open("model73.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")

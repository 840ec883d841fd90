"""Writes real.bin or complex.bin with PETSc: a sparse matrix, a vector and a dense matrix, times 1 + 2i if complex."""

import numpy as np
from petsc4py import PETSc

is_complex = np.issubdtype(PETSc.ScalarType, np.complexfloating)
numbers = np.array([[1.0, 0, 2], [0, 3, 4]]) * (1 + 2j if is_complex else 1)
viewer = PETSc.Viewer().createBinary("complex.bin" if is_complex else "real.bin", "w")
sparse = PETSc.Mat().createAIJ((2, 3), csr=([0, 2, 4], [0, 2, 1, 2], numbers[numbers != 0]))
sparse.view(viewer)
PETSc.Vec().createWithArray(numbers[1]).view(viewer)
viewer.pushFormat(PETSc.Viewer.Format.NATIVE)
sparse.convert("dense").view(viewer)

"""The room of prm/room.prm in FEniCSx, as fast as we can make it there. `peer.py` starts this under mpirun.

The matrices are assembled once, and MUMPS factorizes them as symmetric with one analysis. Each rank solves its own
share of the values, which is faster than sharing each factorization.

Usage: peer_fenicsx.py MESH DEGREE JOB.json RESULT.npz
"""

import json
import sys
import time
from pathlib import Path

import meshio
import numpy as np
import ufl
from dolfinx import fem, geometry, mesh
from mpi4py import MPI
from petsc4py import PETSc


def main() -> None:
    mesh_file, degree, job_file, result_file = sys.argv[1:]
    job = json.loads(Path(job_file).read_text())
    world = MPI.COMM_WORLD
    given = meshio.read(mesh_file)
    shape = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.tetrahedron, 1))
    room = mesh.create_mesh(MPI.COMM_SELF, given.cells_dict["tetra"].astype(np.int64), given.points, shape)

    space = fem.FunctionSpace(room, ("Lagrange", int(degree)))
    u, v, x = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(room)
    source = ufl.exp(-sum((x[d] - job["source"][d]) ** 2 for d in range(3)) / job["width"] ** 2)
    K = fem.petsc.assemble_matrix(fem.form(ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx))
    M = fem.petsc.assemble_matrix(fem.form(ufl.inner(u, v) * ufl.dx))
    # UFL's own guess of the quadrature is too low for the cells that go with a high degree.
    b = fem.petsc.assemble_vector(fem.form(-ufl.inner(source, v) * ufl.dx(degree=2 * int(degree) + 4)))
    K.assemble()
    M.assemble()

    probes = np.array(job["probes"])
    candidates = geometry.compute_collisions(geometry.BoundingBoxTree(room, 3), probes)
    holders = geometry.compute_colliding_cells(room, candidates, probes)
    cells = [holders.links(k)[0] for k in range(len(probes))]

    A = K.copy()
    A.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    A.setOption(PETSc.Mat.Option.SYMMETRY_ETERNAL, True)
    solver = PETSc.KSP().create(MPI.COMM_SELF)
    solver.setOperators(A)
    solver.setType("preonly")
    solver.getPC().setType("cholesky")
    solver.getPC().setFactorSolverType("mumps")

    pressure = fem.Function(space)
    responses = np.zeros((len(job["values"]), len(probes)), dtype=complex)
    start = time.perf_counter()
    for k in range(world.rank, len(responses), world.size):
        K.copy(A, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        A.axpy(-job["values"][k] ** 2 * (1 + job["loss"] * 1j), M, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        solver.solve(b, pressure.vector)
        responses[k] = pressure.eval(probes, cells)[:, 0]
    joined = world.allreduce(responses)
    if world.rank == 0:
        np.savez(result_file, responses=joined, loop_seconds=time.perf_counter() - start)


if __name__ == "__main__":
    main()

"""Writes box.xdmf and box.h5 with FEniCSx: a box of 2 x 1 x 3 with tags on its halves and on its ends in x."""

import numpy as np
from dolfinx import io, mesh
from mpi4py import MPI

box = mesh.create_box(MPI.COMM_WORLD, [np.zeros(3), np.array([2.0, 1, 3])], [2, 1, 1])
box.topology.create_connectivity(2, 3)
with io.XDMFFile(box.comm, "box.xdmf", "w") as file:
    file.write_mesh(box)
    for dimension, first, is_tagged in [(3, 1, lambda x: x[0] > -1), (2, 7, lambda x: np.isin(x[0], [0, 2]))]:
        parts = np.sort(mesh.locate_entities(box, dimension, is_tagged))
        middles = mesh.compute_midpoints(box, dimension, parts)[:, 0]
        parts, middles = (one[(dimension == 3) | np.isin(middles, [0, 2])] for one in (parts, middles))
        tags = mesh.meshtags(box, dimension, parts, (first + (middles > 1)).astype(np.int32))
        tags.name = f"tags{dimension}"
        file.write_meshtags(tags)

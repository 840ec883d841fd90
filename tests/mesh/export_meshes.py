"""Usage: export_meshes.py DIMENSION SHAPE ORDER. Writes one curved mesh in every format that Gmsh and meshio can.

It has the regions core (1) and shell (2), and the boundaries inside (3) and outside (4).
"""

import contextlib
import io
import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np

dimension, shape, order = int(sys.argv[1]), sys.argv[2], sys.argv[3]
geometry = """
Point(9) = {0, 0, 0};
For r In {1:3}
  Point(r) = {r, 0, 0}; Point(r + 3) = {0.6*r, 0.8*r, 0}; Circle(r) = {r, 9, r + 3};
EndFor
For r In {1:2}
  Line(r + 3) = {r, r + 1}; Line(r + 5) = {r + 3, r + 4};
  Curve Loop(r) = {r + 3, r + 1, -r - 5, -r}; Plane Surface(r) = {r};
EndFor
Transfinite Curve {1:7} = 3; Transfinite Surface {1, 2};
"""
geometry += "Recombine Surface {1, 2};\n" if shape == "cube" else ""
if dimension == 3:
    layers = "" if shape == "simplex" else "Layers{1}; Recombine;"
    geometry += f"e[] = Extrude {{{{0, 1, 0}}, {{-2, 0, 0}}, -0.3}} {{ Surface{{1, 2}}; {layers} }};\n"
parts = ("Surface", "Curve", 1, 3) if dimension == 2 else ("Volume", "Surface", "e[5]", "e[9]")
geometry += """Physical {0}("core", 1) = {{1}}; Physical {0}("shell", 2) = {{2}};
Physical {1}("inside", 3) = {{{2}}}; Physical {1}("outside", 4) = {{{3}}};
Mesh {4}; Mesh.SaveElementTagType = 2;
""".format(*parts, dimension)
geometry = f"Mesh.ElementOrder = {order[0]}; Mesh.SecondOrderIncomplete = {int(order == '2i')};" + geometry

has_all_nodes = order == "2" and shape != "simplex"
endings = ["msh", "msh2", "vtk"]
endings += [] if has_all_nodes and shape == "prism" else ["inp"]
endings += [] if has_all_nodes else ["unv", "bdf"]
endings += ["mesh"] if order == "1" and shape != "prism" else []
geometry += "".join(f'Save "gmsh.{ending}";\n' for ending in endings)
geometry += 'Mesh.Binary = 1; Save "binary.msh"; Save "binary.msh2"; Save "binary.vtk"; Mesh.Binary = 0;\n'
if "bdf" in endings:
    geometry += 'Mesh.BdfFieldFormat = 0; Save "free.bdf"; Mesh.BdfFieldFormat = 2; Save "large.bdf";\n'
Path("script").write_text(geometry)
subprocess.run(["gmsh", "-v", "1", "-", "script"], check=True)
Path("script").unlink()

# meshio has no prisms of second order.
if shape != "prism" or order == "1":
    mesh = meshio.read("gmsh.msh")
    groups = mesh.cell_data["gmsh:physical"]
    writers = [("gmsh22", "gmsh:physical", {"binary": binary}) for binary in (False, True)]
    writers += [(kind, "gmsh:physical", {"binary": binary}) for kind in ("vtk42", "vtk51") for binary in (False, True)]
    writers += [("vtu", "gmsh:physical", {"binary": False})]
    writers += [("vtu", "gmsh:physical", {"compression": packer}) for packer in (None, "zlib", "lzma")]
    if not (has_all_nodes and dimension == 3):
        writers += [("xdmf", "gmsh:physical", {"data_format": kind}) for kind in ("XML", "HDF", "Binary")]
    if order == "1":
        writers += [("medit", "medit:ref", {}), ("avsucd", "avsucd:material", {}), ("nastran", "nastran:ref", {})]
    for number, (kind, array, options) in enumerate(writers):
        ending = {"medit": "mesh", "avsucd": "avs"}.get(kind, kind)
        plain = meshio.Mesh(mesh.points, mesh.cells, cell_data={array: groups})
        with contextlib.redirect_stderr(io.StringIO()):
            meshio.write(f"meshio{number}.{ending}", plain, file_format=kind, **options)
    if order == "1":
        sets = {name: [np.flatnonzero(own == tag) for own in groups] for name, (tag, _) in mesh.field_data.items()}
        meshio.write("meshio.inp", meshio.Mesh(mesh.points, mesh.cells, cell_sets=sets))

# ParaView appends its arrays, raw or in Base64.
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader  # noqa: E402
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter  # noqa: E402

reader = vtkUnstructuredGridReader()
reader.SetFileName("gmsh.vtk")
for is_encoded in (0, 1):
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputConnection(reader.GetOutputPort())
    writer.SetEncodeAppendedData(is_encoded)
    writer.SetFileName(f"appended{is_encoded}.vtu")
    writer.Write()

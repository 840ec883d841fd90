"""Usage: decode_vtu.py FILE ARRAY. Reads a field as ParaView does, and prints it as a table.

There is a row for a point within each cell, with the array as VTK interpolates it there.
"""

import sys

from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

reader = vtkXMLGenericDataObjectReader()
reader.SetFileName(sys.argv[1])
sizes = vtkCellSizeFilter()
sizes.SetInputConnection(reader.GetOutputPort())
sizes.Update()
grid = sizes.GetOutput()
array = grid.GetPointData().GetArray(sys.argv[2])
components = range(array.GetNumberOfComponents())

print("x,y,z,size,material," + ",".join(f"u{c}" for c in components))
for k in range(grid.GetNumberOfCells()):
    cell = grid.GetCell(k)
    position = [0.0] * 3
    weights = [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), [0.15, 0.3, 0.2], position, weights)
    size = grid.GetCellData().GetArray(["", "Length", "Area", "Volume"][cell.GetCellDimension()]).GetValue(k)
    values = [sum(w * array.GetComponent(cell.GetPointId(i), c) for i, w in enumerate(weights)) for c in components]
    print(*position, size, grid.GetCellData().GetArray("material").GetValue(k), *values, sep=",")

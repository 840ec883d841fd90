// A room of 4 by 3 by 2.5 metres, in tetrahedra.
// Make room.msh with:  gmsh -3 room.geo

SetFactory("OpenCASCADE");
DefineConstant[ size = 0.2 ];
Box(1) = {0, 0, 0, 4, 3, 2.5};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Physical Volume("air", 1) = {1};

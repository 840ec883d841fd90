// An expansion chamber along the y axis, in millimetres, as curved tetrahedra.
// Make chamber.msh with:  gmsh -3 chamber.geo

SetFactory("OpenCASCADE");
Cylinder(1) = {0, -60, 0, 0, 420, 0, 25};
Cylinder(2) = {0, 0, 0, 0, 300, 0, 75};
BooleanUnion(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };

Physical Surface("inlet", 1) = Surface In BoundingBox {-26, -61, -26, 26, -59, 26};
Physical Surface("outlet", 2) = Surface In BoundingBox {-26, 359, -26, 26, 361, 26};
Physical Volume("air", 3) = {3};

// The flow turns sharply where the pipes meet the chamber.
MeshSize { PointsOf { Volume{3}; } } = 35;
MeshSize { Point In BoundingBox {-26, -1, -26, 26, 301, 26} } = 8;
Mesh.ElementOrder = 2;

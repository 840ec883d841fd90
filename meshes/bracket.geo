// A steel angle bracket in millimetres, with two bolt holes in its foot and a large hole in its back.
// Make bracket.step with:  gmsh -0 bracket.geo -o bracket.step
SetFactory("OpenCASCADE");
DefineConstant[size = 5.5];

Box(1) = {0, 0, 0, 120, 60, 6};
Box(2) = {0, 0, 0, 6, 60, 100};
Cylinder(3) = {100, 15, -1, 0, 0, 8, 5};
Cylinder(4) = {100, 45, -1, 0, 0, 8, 5};
Cylinder(5) = {-1, 30, 70, 8, 0, 0, 9};
BooleanUnion(6) = {Volume{1}; Delete;}{Volume{2}; Delete;};
BooleanDifference(7) = {Volume{6}; Delete;}{Volume{3, 4, 5}; Delete;};

Physical Volume("steel") = {7};
Physical Surface("bolts") = Surface In BoundingBox{94, 9, -1, 106, 51, 7};
Physical Surface("face") = Surface In BoundingBox{-1, -1, -1, 1, 61, 101};
Mesh.MeshSizeMax = size;
Mesh.ElementOrder = 2;

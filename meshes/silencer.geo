// An expansion chamber along the y axis, in millimetres, as one solid.
// Make silencer.step with:  gmsh -0 silencer.geo -o silencer.step

SetFactory("OpenCASCADE");
Cylinder(1) = {0, -60, 0, 0, 420, 0, 25};
Cylinder(2) = {0, 0, 0, 0, 300, 0, 75};
BooleanUnion(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };

// The air in a muffler along the y axis, in millimetres. A pipe runs through the chamber, and
// opens into it through four rings of six holes. They force cells of 3 mm on a model of 420 mm.

SetFactory("OpenCASCADE");
bore = 25;
wall = 3;
hole = 3;

Cylinder(1) = {0, -60, 0, 0, 420, 0, bore};
Cylinder(2) = {0, 0, 0, 0, 300, 0, 75};
Cylinder(3) = {0, 0, 0, 0, 300, 0, bore + wall};
BooleanDifference(4) = { Volume{2}; Delete; }{ Volume{3}; Delete; };

holes[] = {};
For ring In {0 : 3}
  For k In {0 : 5}
    angle = (k + 0.5)*Pi/3;
    holes[] += newv;
    Cylinder(newv) = {0.8*bore*Sin(angle), 105 + 30*ring, 0.8*bore*Cos(angle),
                      0.5*bore*Sin(angle), 0, 0.5*bore*Cos(angle), hole};
  EndFor
EndFor
air[] = BooleanUnion{ Volume{1}; Delete; }{ Volume{4, holes[]}; Delete; };

Physical Surface("inlet", 1) = Surface In BoundingBox {-26, -61, -26, 26, -59, 26};
Physical Surface("outlet", 2) = Surface In BoundingBox {-26, 359, -26, 26, 361, 26};
Physical Volume("air", 3) = {air[]};

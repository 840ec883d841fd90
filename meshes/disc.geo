// The square [-5, 5]² around a disc of radius 1, in triangles.
// Make disc.msh with:  gmsh -2 disc.geo

Point(1) = {0, 0, 0};
For k In {0:3}
  Point(2 + k) = {Cos(k * Pi / 2), Sin(k * Pi / 2), 0, 0.7};
  Point(6 + k) = {5 - 10 * (k == 1 || k == 2), 5 - 10 * (k > 1), 0, 1.3};
EndFor
For k In {0:3}
  Circle(1 + k) = {2 + k, 1, 2 + (k + 1) % 4};
  Line(5 + k) = {6 + k, 6 + (k + 1) % 4};
EndFor
Curve Loop(1) = {5:8};
Curve Loop(2) = {1:4};
Plane Surface(1) = {1, 2};

Physical Curve("disc", 1) = {1:4};
Physical Curve("outer", 2) = {5:8};
Physical Surface("air", 3) = {1};

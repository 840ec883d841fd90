// The half plane above a baffle with a piston of radius 0.1 m. x is the radius.
// Make piston.msh with:  gmsh -2 piston.geo

Point(1) = {0, 0, 0, 0.04};
Point(2) = {0.1, 0, 0, 0.01};
Point(3) = {0.2, 0, 0, 0.05};
Point(4) = {0.5, 0, 0, 0.05};
Point(5) = {0.5, 0.5, 0, 0.05};
Point(6) = {0, 0.5, 0, 0.05};
Point(7) = {0, 0.2, 0, 0.05};
For k In {1:7}
  Line(k) = {k, k % 7 + 1};
EndFor
Circle(8) = {3, 1, 7};
Curve Loop(1) = {1, 2, 8, 7};
Curve Loop(2) = {3:6, -8};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

Physical Curve("piston", 1) = {1};
Physical Curve("dome", 2) = {8};
Physical Curve("outer", 3) = {4, 5};
Physical Surface("air", 4) = {1, 2};

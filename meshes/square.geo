// A unit square of unstructured quadrilaterals and triangles, as a surface in space.
// Make square.msh with:  gmsh -2 square.geo

Point(1) = {0, 0, 0, 0.1};
Point(2) = {0.35, 0, 0, 0.16};
Point(3) = {1, 0, 0, 0.12};
Point(4) = {1, 1, 0, 0.16};
Point(5) = {0.6, 1, 0, 0.09};
Point(6) = {0, 1, 0, 0.15};
For k In {1:6}
  Line(k) = {k, k % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6};
Curve Loop(2) = {2, 3, 4, -7};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Recombine Surface{2};

Physical Curve("along_x", 1) = {1, 2, 4, 5};
Physical Curve("along_y", 2) = {3, 6};
Physical Surface("plate", 3) = {1, 2};

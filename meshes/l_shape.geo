// The square [-1, 1]² less its lower right quarter, as three cells.
// Make l_shape.msh with:  gmsh -2 l_shape.geo

x[] = {0, 1, 1, 0, -1, -1, -1, 0};
y[] = {0, 0, 1, 1, 1, 0, -1, -1};
For k In {0:7}
  Point(k + 1) = {x[k], y[k], 0};
EndFor
For k In {1:8}
  Line(k) = {k, k % 8 + 1};
EndFor
Line(9) = {1, 4};
Line(10) = {1, 6};

Curve Loop(1) = {1, 2, 3, -9};
Curve Loop(2) = {9, 4, 5, -10};
Curve Loop(3) = {10, 6, 7, 8};
For k In {1:3}
  Plane Surface(k) = {k};
EndFor
Transfinite Curve {:} = 2;
Transfinite Surface {:};
Recombine Surface {:};

Physical Curve("notch", 1) = {1, 8};
Physical Curve("outer", 2) = {2:7};
Physical Surface("membrane", 3) = {1:3};

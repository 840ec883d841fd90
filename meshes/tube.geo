// A strip along the y axis, 0.02 m wide: 0.1 m of air, and then a sample that is 0.05 m thick.
// Make tube.msh with:  gmsh -2 tube.geo

y[] = {-0.1, 0, 0.05};
For k In {0:2}
  Point(1 + k) = {0, y[k], 0};
  Point(11 + k) = {0.02, y[k], 0};
  Line(1 + k) = {1 + k, 11 + k};
EndFor
For k In {0:1}
  Line(11 + k) = {1 + k, 2 + k};
  Line(21 + k) = {11 + k, 12 + k};
  Curve Loop(1 + k) = {1 + k, 21 + k, -2 - k, -11 - k};
  Plane Surface(1 + k) = {1 + k};
EndFor
Transfinite Curve {1:3} = 5;
Transfinite Curve {11, 12, 21, 22} = 17;
Transfinite Surface {:};
Recombine Surface {:};

Physical Curve("inlet", 1) = {1};
Physical Curve("front", 2) = {2};
Physical Curve("back", 3) = {3};
Physical Curve("left", 4) = {11, 12};
Physical Curve("right", 5) = {21, 22};
Physical Surface("air", 6) = {1};
Physical Surface("sample", 7) = {2};

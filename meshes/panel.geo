// One periodic cell of a plate that is 0.02 m thick, with a fluid on each side.
// Make panel.msh with:  gmsh -2 panel.geo

y[] = {-0.05, 0, 0.02, 0.07};
For k In {0:3}
  Point(1 + k) = {0, y[k], 0, 0.005};
  Point(11 + k) = {0.02, y[k], 0, 0.005};
  Line(1 + k) = {1 + k, 11 + k};
EndFor
For k In {0:2}
  Line(11 + k) = {1 + k, 2 + k};
  Line(21 + k) = {11 + k, 12 + k};
  Periodic Curve {21 + k} = {11 + k} Translate {0.02, 0, 0};
  Curve Loop(1 + k) = {1 + k, 21 + k, -2 - k, -11 - k};
  Plane Surface(1 + k) = {1 + k};
EndFor

Physical Curve("inlet", 1) = {1};
Physical Curve("outlet", 2) = {4};
Physical Curve("left", 3) = {11:13};
Physical Curve("right", 4) = {21:23};
Physical Surface("water", 5) = {1};
Physical Surface("plate", 6) = {2};
Physical Surface("oil", 7) = {3};

// The half plane of the chamber in chamber.geo, in millimetres. x is the radius.
// Make chamber_section.msh with:  gmsh -2 chamber_section.geo

x[] = {0, 25, 25, 75, 75, 25, 25, 0};
y[] = {-60, -60, 0, 0, 300, 300, 360, 360};
For k In {0:7}
  Point(1 + k) = {x[k], y[k], 0, (k == 2 || k == 5) ? 2 : 15};
EndFor
For k In {0:7}
  Line(1 + k) = {1 + k, 1 + (k + 1) % 8};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};

Physical Curve("inlet", 1) = {1};
Physical Curve("outlet", 2) = {7};
Physical Surface("air", 3) = {1};

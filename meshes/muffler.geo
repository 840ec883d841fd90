// An expansion chamber along the z axis, with a lining on its wall and a pipe at each end. In metres.
// Make muffler.msh with:  gmsh -3 muffler.geo

radius[] = {0.012, 0.025, 0.05, 0.075}; // A square core, the pipe, the lining, the chamber.
chamber = 0.3;
pipe = 0.05;

Point(1) = {0, 0, 0};
For r In {0:3}
  For k In {0:3}
    Point(10 * r + 10 + k) = {radius[r] * Cos(k * Pi / 2), radius[r] * Sin(k * Pi / 2), 0};
  EndFor
  For k In {0:3}
    p = 10 * r + 10 + k;
    next = 10 * r + 10 + (k + 1) % 4;
    If (r == 0)
      Line(p) = {p, next};
    Else
      Circle(p) = {p, 1, next};
      Line(100 + p) = {p - 10, p};
    EndIf
  EndFor
EndFor

Curve Loop(10) = {10:13};
Plane Surface(10) = {10};
For r In {1:3}
  For k In {0:3}
    p = 10 * r + 10 + k;
    next = 10 * r + 10 + (k + 1) % 4;
    Curve Loop(p) = {100 + p, p, -(100 + next), -(p - 10)};
    Plane Surface(p) = {p};
  EndFor
EndFor
Transfinite Curve {:} = 2;
Transfinite Curve {10:13, 20:23, 30:33, 40:43} = 3;
Transfinite Surface {:};
Recombine Surface {:};

// Each surface that is extruded gives its far end, its volume and its four sides.
core[] = Extrude {0, 0, chamber} { Surface{10, 20:23}; Layers{10}; Recombine; };
gap[] = Extrude {0, 0, chamber} { Surface{30:33}; Layers{10}; Recombine; };
lining[] = Extrude {0, 0, chamber} { Surface{40:43}; Layers{10}; Recombine; };
inlet[] = Extrude {0, 0, -pipe} { Surface{10, 20:23}; Layers{2}; Recombine; };
outlet[] = Extrude {0, 0, pipe} { Surface{core[{0:24:6}]}; Layers{2}; Recombine; };

Physical Surface("inlet", 1) = {inlet[{0:24:6}]};
Physical Surface("outlet", 2) = {outlet[{0:24:6}]};
Physical Volume("air", 3) = {core[{1:25:6}], gap[{1:19:6}], inlet[{1:25:6}], outlet[{1:25:6}]};
Physical Volume("lining", 4) = {lining[{1:19:6}]};

// The plate of Jarlebring and Correnty: the unit square less a square and three discs.
// Make plate.msh with:  gmsh -2 plate.geo

size = 0.07;
hole_size = 0.034;

Macro Square // with the lower corner (x, y)
  p = newp;
  Point(p) = {x, y, 0, h};
  Point(p + 1) = {x + width, y, 0, h};
  Point(p + 2) = {x + width, y + width, 0, h};
  Point(p + 3) = {x, y + width, 0, h};
  c = newl;
  For k In {0:3}
    Line(c + k) = {p + k, p + (k + 1) % 4};
  EndFor
  loops[] += newll;
  Curve Loop(newll) = {c:c + 3};
Return

Macro Disc // with the center (x, y)
  p = newp;
  For k In {0:3}
    Point(p + k) = {x + radius * Cos(k * Pi / 2), y + radius * Sin(k * Pi / 2), 0, h};
  EndFor
  Point(p + 4) = {x, y, 0, h};
  c = newl;
  For k In {0:3}
    Circle(c + k) = {p + k, p + 4, p + (k + 1) % 4};
  EndFor
  loops[] += newll;
  Curve Loop(newll) = {c:c + 3};
  discs[] += {c:c + 3};
Return

loops[] = {};
discs[] = {};

x = 0; y = 0; width = 1; h = size; Call Square;
Physical Curve("bottom", 1) = {c};
Physical Curve("right", 2) = {c + 1};
Physical Curve("top", 3) = {c + 2};
Physical Curve("left", 4) = {c + 3};

h = hole_size;
x = 0.1; y = 0.1; width = 0.1; Call Square;
square[] = {c:c + 3};
x = 0.5; y = 0.5; radius = 0.05; Call Disc;
x = 0.7; y = 0.7; radius = 0.04; Call Disc;
x = 0.1; y = 0.7; radius = 0.04; Call Disc;
Physical Curve("holes", 5) = {square[], discs[]};

Plane Surface(1) = {loops[]};
Physical Surface("plate", 6) = {1};

// Quadrilaterals only: pair up the triangles, then split every cell.
Mesh.RecombineAll = 1;
Mesh.SubdivisionAlgorithm = 1;
Mesh.Smoothing = 10;
Mesh.MshFileVersion = 4.1;

// An open tube of radius 1 m and length 2 m, as a surface.
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 1};
Extrude{0, 0, 2}{Curve{1};}

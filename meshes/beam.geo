// A line of 10 m. Make beam.msh with:  gmsh -1 beam.geo

Point(1) = {0, 0, 0, 1};
Point(2) = {10, 0, 0, 1};
Line(1) = {1, 2};
Physical Point("ends", 1) = {1, 2};
Physical Curve("beam", 2) = {1};

// A sphere of radius 1 m, as a surface.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Delete{Volume{1};}

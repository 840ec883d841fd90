// The half plane around a sphere of radius 1 m. x is the radius. With a wall, the sphere is a hollow shell.
// Make the meshes with:  gmsh -2 sphere.geo  and  gmsh -2 -setnumber wall 0.05 sphere.geo -o shell.msh

DefineConstant[ wall = 0 ];
Point(1) = {0, 0, 0};
For k In {0:2}
  Point(2 + k) = {k == 1, k - 1, 0, wall > 0 ? 0.12 : 0.3};
  Point(12 + k) = {(1 - wall) * (k == 1), (1 - wall) * (k - 1), 0, 0.12};
EndFor
Point(5) = {0, 3, 0, 0.5};
Point(6) = {3, 3, 0, 0.5};
Point(7) = {3, -3, 0, 0.5};
Point(8) = {0, -3, 0, 0.5};
Circle(1) = {2, 1, 3};
Circle(2) = {3, 1, 4};
For k In {3:7}
  Line(k) = {k + 1, k < 7 ? k + 2 : 2};
EndFor
Curve Loop(1) = {1:7};
Plane Surface(1) = {1};

Physical Curve("sphere", 1) = {1, 2};
Physical Curve("outer", 2) = {4:6};
Physical Surface("fluid", 3) = {1};

If (wall > 0)
  Circle(11) = {12, 1, 13};
  Circle(12) = {13, 1, 14};
  Line(13) = {2, 12};
  Line(14) = {14, 4};
  Curve Loop(2) = {13, 11, 12, 14, -2, -1};
  Plane Surface(2) = {2};
  Physical Surface("shell", 4) = {2};
EndIf

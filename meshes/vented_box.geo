// The air in a box, and in a short square duct that leaves it.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 0.4, 0.3, 0.25};
Box(2) = {0.4, 0.1, 0.08, 0.1, 0.08, 0.08};
BooleanUnion(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

vent() = Surface In BoundingBox{0.49, 0, 0, 0.51, 0.3, 0.25};
duct() = Surface In BoundingBox{0.39, 0.09, 0.07, 0.51, 0.19, 0.17};
walls() = Surface{:};
walls() -= duct();
duct() -= vent();
Physical Volume("air") = {3};
Physical Surface("vent") = vent();
Physical Surface("duct") = duct();
Physical Surface("walls") = walls();

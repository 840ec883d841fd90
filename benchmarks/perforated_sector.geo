// A twelfth of the perforated muffler, between two of its planes of symmetry.

Include "../meshes/perforated.geo";
Delete Physicals;

wedge = newv;
Cylinder(wedge) = {0, -70, 0, 0, 440, 0, 80, Pi/6};
sector[] = BooleanIntersection{ Volume{air[]}; Delete; }{ Volume{wedge}; Delete; };

Physical Surface("inlet", 1) = Surface In BoundingBox {-26, -61, -26, 26, -59, 26};
Physical Surface("outlet", 2) = Surface In BoundingBox {-26, 359, -26, 26, 361, 26};
Physical Volume("air", 3) = {sector[]};

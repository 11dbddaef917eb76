// Cylinders of the radii 1 and 3, whose centres are 1 apart.
SetFactory("OpenCASCADE");
Circle(1) = {1, 0, 0, 1}; Circle(2) = {0, 0, 0, 3};
Curve Loop(1) = {2}; Curve Loop(2) = {1}; Plane Surface(1) = {1, 2};
Physical Curve("core") = {1}; Physical Curve("shield") = {2}; Physical Surface("air") = {1};
Mesh.MeshSizeMax = 0.7;

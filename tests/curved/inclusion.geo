// The disc r < 1/2 in the unit disc.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 0.5}; Disk(2) = {0, 0, 0, 1};
BooleanFragments{Surface{1, 2}; Delete;}{}
Physical Surface("inclusion") = {1}; Physical Surface("matrix") = {2};
Mesh.MeshSizeMax = 0.4;
Physical Curve("border") = Curve In BoundingBox{-0.6, -0.6, -1, 0.6, 0.6, 1};

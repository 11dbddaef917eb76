SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 2, 1};
Mesh.MeshSizeMax = 0.6;

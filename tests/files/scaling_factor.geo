SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 100, 100};
Mesh.ScalingFactor = 0.001;

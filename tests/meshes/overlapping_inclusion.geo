// The core lies on top of the plate, since BooleanFragments is missing.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {0.3, 0.3, 0, 0.4, 0.4};
Physical Surface("plate") = {1};
Physical Surface("core") = {2};

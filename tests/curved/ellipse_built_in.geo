// With Gmsh's built-in kernel.
h = 0.6;
Point(1) = {0, 0, 0, h};
Point(2) = {2, 0, 0, h}; Point(3) = {0, 1, 0, h}; Point(4) = {-2, 0, 0, h}; Point(5) = {0, -1, 0, h};
Ellipse(1) = {2, 1, 2, 3}; Ellipse(2) = {3, 1, 2, 4}; Ellipse(3) = {4, 1, 2, 5}; Ellipse(4) = {5, 1, 2, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};

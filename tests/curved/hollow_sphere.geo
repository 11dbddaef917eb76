// The cross-section of the shell between the radii 1 and 2.
h = 0.6;
Point(1) = {0, 0, 0, h};
Point(2) = {0, -1, 0, h}; Point(3) = {1, 0, 0, h}; Point(4) = {0, 1, 0, h};
Point(5) = {0, -2, 0, h}; Point(6) = {2, 0, 0, h}; Point(7) = {0, 2, 0, h};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {5, 1, 6}; Circle(4) = {6, 1, 7};
Line(5) = {2, 5}; Line(6) = {7, 4};
Curve Loop(1) = {5, 3, 4, 6, -2, -1}; Plane Surface(1) = {1};
Physical Curve("core") = {1, 2}; Physical Curve("shield") = {3, 4}; Physical Surface("shell") = {1};

// The top is a spline of the built-in kernel, whose curvature jumps at each control point.
h = 0.5;
Point(1) = {0, 0, 0, h}; Point(2) = {2, 0, 0, h}; Point(3) = {2, 1, 0, h}; Point(4) = {1.5, 1.4, 0, h};
Point(5) = {0.9, 0.7, 0, h}; Point(6) = {0.5, 1.2, 0, h}; Point(7) = {0, 1, 0, h};
Line(1) = {1, 2}; Line(2) = {2, 3}; Spline(3) = {3:7}; Line(4) = {7, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Physical Curve("floor") = {1};
Physical Curve("roof") = {2:4};
Physical Surface("room") = {1};

// A plate with a round pipe through it, and a strip of insulation on its right.
size = 0.15;
Point(1) = {0, 0, 0, size};    Point(2) = {1.5, 0, 0, size};  Point(3) = {2, 0, 0, size};
Point(4) = {2, 1, 0, size};    Point(5) = {1.5, 1, 0, size};  Point(6) = {0, 1, 0, size};
Line(1) = {1, 2};  Line(2) = {2, 3};  Line(3) = {3, 4};  Line(4) = {4, 5};
Line(5) = {5, 6};  Line(6) = {6, 1};  Line(7) = {2, 5};

// The pipe's centre, and four arcs around it.
Point(7) = {0.55, 0.5, 0, size};
Point(8) = {0.7, 0.5, 0, size};   Point(9) = {0.55, 0.65, 0, size};
Point(10) = {0.4, 0.5, 0, size};  Point(11) = {0.55, 0.35, 0, size};
Circle(8) = {8, 7, 9};  Circle(9) = {9, 7, 10};  Circle(10) = {10, 7, 11};  Circle(11) = {11, 7, 8};

Curve Loop(1) = {1, 7, 5, 6};
Curve Loop(2) = {8, 9, 10, 11};
Curve Loop(3) = {2, 3, 4, -7};
Plane Surface(1) = {1, 2};
Plane Surface(2) = {3};

Physical Surface("steel") = {1};
Physical Surface("insulation") = {2};
Physical Curve("pipe") = {8, 9, 10, 11};
Physical Curve("outside") = {3};
Physical Curve("sealed") = {1, 2, 4, 5, 6};

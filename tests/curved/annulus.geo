// The ring 1 < r < R around the origin, in four quarters.
If (!Exists(R)) R = 2; EndIf
h = 0.4;
Point(1) = {0, 0, 0, h};
For k In {0:3}
  Point(10 + k) = {Round(Cos(k*Pi/2)), Round(Sin(k*Pi/2)), 0, h};
  Point(20 + k) = {R * Round(Cos(k*Pi/2)), R * Round(Sin(k*Pi/2)), 0, h};
  Line(30 + k) = {10 + k, 20 + k};
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Circle(10 + k) = {10 + k, 1, 10 + next}; Circle(20 + k) = {20 + k, 1, 20 + next};
  Curve Loop(1 + k) = {30 + k, 20 + k, -(30 + next), -(10 + k)}; Plane Surface(1 + k) = {1 + k};
EndFor
Physical Curve("core") = {10:13}; Physical Curve("shield") = {20:23}; Physical Surface("ring") = {1:4};

// The arcs bulge right through the triangles, and Gmsh may not divide them further.
R = 1.01;
Include "annulus.geo";
Transfinite Curve{10:13, 20:23} = 5; Transfinite Curve{30:33} = 2;

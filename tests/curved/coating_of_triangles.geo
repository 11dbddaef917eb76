// The arcs bulge right through Gmsh's triangles.
R = 1.01;
Include "annulus.geo";

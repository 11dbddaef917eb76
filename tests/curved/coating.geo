// Sixteen quadrilaterals, whose arcs bulge by twice their thickness.
R = 1.01;
Include "annulus.geo";
Transfinite Curve{10:13, 20:23} = 5; Transfinite Curve{30:33} = 2;
Transfinite Surface{1:4}; Recombine Surface{1:4};

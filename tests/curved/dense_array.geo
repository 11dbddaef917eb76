fraction = 0.7;
Include "cylinder_array.geo";

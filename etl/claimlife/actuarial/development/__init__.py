"""Development triangles: the methods, their tail, the actuary's selections and the range."""

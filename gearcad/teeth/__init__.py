"""The families of teeth: involute, clock, trochoid and spline."""

"""Lower bounds from prices."""

"""Linear triangles: arrays in, arrays out."""

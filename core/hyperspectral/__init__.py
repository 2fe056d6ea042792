"""Methods for noise and dead cells in cubes."""

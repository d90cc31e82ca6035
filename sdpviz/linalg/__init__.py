"""Cost matrices, eigenvalue bounds and the compiled kernels under them."""

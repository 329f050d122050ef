"""Algorithm 1 of arXiv:2004.06327: on batches, on sparse matrices, and node by node."""

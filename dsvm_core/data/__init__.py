"""Data sets, files, kernels, and who holds which point."""

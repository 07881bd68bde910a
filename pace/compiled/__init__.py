"""The Numba machinery: how kernels are compiled and cached, and the flat structures they use."""

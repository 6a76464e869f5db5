"""The kernels that keep the cost of a file in bounds."""

"""The parts of `scripts/trial-windows`."""

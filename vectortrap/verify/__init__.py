"""Whether the traps harm the plates. Ghostscript makes those, so the engine does not judge its own work."""

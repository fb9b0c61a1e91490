"""The published methods, each with its own defaults."""

"""A run of the real service under seeded faults. CI runs a short one, `benchmarks` the whole."""

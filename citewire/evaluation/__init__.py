"""The replay, its measures and its baselines."""

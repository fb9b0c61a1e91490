"""Deciding which records describe the same paper, merging them, and undoing wrong merges."""

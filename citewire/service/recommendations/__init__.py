"""Choosing papers for a profile: for digests, for Today and for the conference planner."""

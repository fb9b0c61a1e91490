"""Finds the few new papers that are very close to a draft."""

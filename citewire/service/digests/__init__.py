"""Building and storing digests, and reading past ones."""

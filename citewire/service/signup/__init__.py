"""Turning a name, a file or a table of members into subscribers."""

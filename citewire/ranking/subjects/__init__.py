"""Grouping a reader's papers by subject, and giving each group a heading."""

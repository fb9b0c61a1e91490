"""Ranking digests early, so that their papers get references and summaries in time."""

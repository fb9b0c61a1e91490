"""Citewire: paper alerts ranked from your publications, citations and coauthors.

Programs should use `citewire.api`.
"""

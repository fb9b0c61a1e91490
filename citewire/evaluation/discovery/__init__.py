"""The published tests of reading lists, related work and people to meet."""

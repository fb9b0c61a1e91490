"""Reading lists, related work and people to meet, from the catalog or from a corpus."""

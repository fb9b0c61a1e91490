"""Reading lists, related work and people to meet, from the index that ranks digests."""

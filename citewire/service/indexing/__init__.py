"""Building the catalog's index and vectors, and opening them for pages and digests."""

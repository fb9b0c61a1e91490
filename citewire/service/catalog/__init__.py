"""Adding papers to the catalog from sources, files and uploads, and splitting wrong merges."""

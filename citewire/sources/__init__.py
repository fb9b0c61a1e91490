"""One module per outside service or file format, and one polite HTTP client."""

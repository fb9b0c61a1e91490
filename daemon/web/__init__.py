"""The site. Routes parse, call a use case, and present."""

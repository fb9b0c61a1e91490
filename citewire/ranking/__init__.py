"""From an index and a profile to ranked papers with reasons. Never sees the database."""

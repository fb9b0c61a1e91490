"""Papers, people and identifiers: plain values, no I/O."""

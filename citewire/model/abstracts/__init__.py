"""What a reader wants from an abstract at a glance: what was done and found, and the code."""

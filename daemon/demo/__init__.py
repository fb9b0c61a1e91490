"""The demo and its fictional papers."""

"""Signing in, and all that subscribers can see or change about themselves."""

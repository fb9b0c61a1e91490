"""Alerts: keeping them, matching them, and finding the hits that they still owe."""

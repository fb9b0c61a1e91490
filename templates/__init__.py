"""Jinja2 templates and static files."""

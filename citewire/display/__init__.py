"""Preparing papers' text for people: in pages, mail, chat posts and the terminal."""

"""The phrases of titles that name a subject."""

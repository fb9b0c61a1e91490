"""Collections: saved papers with their notes and ratings, a draft, and who shares them."""

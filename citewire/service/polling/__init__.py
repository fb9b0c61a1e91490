"""What to watch at the sources, and polling, fetching and looking up their papers."""

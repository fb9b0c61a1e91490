"""arXiv: its daily feeds, OAI-PMH for catching up, and the export API for single papers."""

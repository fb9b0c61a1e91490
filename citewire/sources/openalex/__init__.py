"""OpenAlex: abstracts, references and citing papers, and people in every field."""

"""Having a language model write a sentence about the papers of coming digests."""

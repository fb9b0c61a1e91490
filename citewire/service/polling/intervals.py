"""How long Citewire waits from one poll to the next. The settings space out single requests."""

from datetime import timedelta

FEED = timedelta(hours=6)
"""The daily feed of an arXiv category, and each feed that the operator has added."""
ARXIV_HARVEST = timedelta(days=1)
ARXIV_HISTORY_PAGE = timedelta(minutes=10)
ARXIV_CATEGORY_WORDS = timedelta(weeks=4)
BIORXIV = timedelta(hours=12)
DBLP_VENUE = timedelta(days=1)
FOLLOWED_AUTHOR = timedelta(days=2)
PUBLICATION_LIST = timedelta(weeks=1)
JOURNAL = timedelta(hours=12)
JOURNAL_LIST = timedelta(weeks=8)
PUBMED = timedelta(hours=12)
RETRACTIONS = timedelta(days=1)
VOTES = timedelta(hours=12)
ZOTERO = timedelta(hours=1)
CITING_PAPERS = timedelta(days=6)
"""Less than a week, so that each weekly digest has new results."""
ALL_CITING_PAPERS = timedelta(weeks=13)
"""A count stays the same if one citer goes and another comes, so lists are also read whole."""

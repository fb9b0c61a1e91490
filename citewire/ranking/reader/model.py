"""How much each of a reader's papers, clicks and stated topics counts. All count in one way."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from citewire.index import matrices
from citewire.index.matrices import Floats, Ints, Sparse, scale_rows, shares
from citewire.model.interests import Interest, Level
from citewire.ranking.arrivals.similarity import Texts
from citewire.ranking.reader.named_papers import NamedPapers

# Chosen on the training windows and months.
_FORGETTING = {Level.LOW: 0.03, Level.USUAL: 0.3, Level.HIGH: 1.0}
_LIKED = 0.7
"""The weight of a library paper or a relevant click, where an own paper weighs 1."""
_STATED = 0.25
"""The least that a stated interest weighs, where all the reader's papers weigh 1."""
_TOPIC_PAPERS = 2
"""For a reader with few papers, a topic in words weighs as much as so many of them."""
_DOUBT = 0.4
_BENEFIT_OF_DOUBT = 0.05
_SEEDS = 100
"""So many papers start the walk and can be named in a reason."""
_MOST_PAPERS = 200
"""Of a longer list, only the weightiest count, which bounds the work for a reader."""


class ReaderModel:
    """Matrices are (readers, works) unless they say otherwise."""

    def __init__(self, named: NamedPapers) -> None:
        self.named, profiles = named, named.profiles
        self._stated = [interest for p in profiles for interest in p.interests]
        owners = np.repeat(np.arange(len(profiles)), [len(p.interests) for p in profiles])
        strengths = np.array([interest.strength for interest in self._stated])
        shape = (len(profiles), len(owners))
        self._strengths = matrices.from_cells(strengths, owners, np.arange(len(owners)), shape)
        """(readers, stated interests)."""

    def by_age(self, papers: Sparse) -> Sparse:
        """Returns the same papers, each counting less the older it is."""
        ages = self.named.window.ages[papers.indices]
        forgetting = _FORGETTING[self.named.tuning.forgetting]
        return matrices.with_values(papers, papers.data * np.exp(-forgetting * ages))

    @cached_property
    def papers(self) -> Sparse:
        """Own papers, library and relevant clicks, weighted by age and by their interest."""
        papers = self._listed + _LIKED * self._trusted_clicks()
        papers = shares(self.by_age(matrices.without(papers, self.named.muted)))
        if self._stated:
            members = self._members
            held = members.multiply(self._strengths.T.tocsr().sign() @ papers)
            floor = np.maximum(held.sum(axis=1), _STATED)
            papers = matrices.without(papers, self._strengths @ members)
            papers += self._strengths @ scale_rows(shares(held), floor)
        return papers

    @cached_property
    def _members(self) -> Sparse:
        """(stated interests, works)."""
        return self.named.matrix_of(interest.papers for interest in self._stated)

    @cached_property
    def _listed(self) -> Sparse:
        """The own and library papers that count. Those that they rated or grouped always do."""
        named = self.named
        listed = named.own + _LIKED * named.liked
        if matrices.row_sizes(listed).max() <= _MOST_PAPERS:
            return listed
        heaviest = matrices.strongest(self.by_age(listed), _MOST_PAPERS)
        chosen = heaviest + named.relevant + named.muted + self._strengths @ self._members
        return listed.multiply(chosen.sign())

    @cached_property
    def clicks(self) -> Sparse:
        """The papers that they marked relevant, weighted by age."""
        return self.by_age(matrices.without(self.named.relevant, self.named.muted))

    def _trusted_clicks(self) -> Sparse:
        """A relevant click counts less where irrelevant ones surround it, as it may be a slip."""
        named = self.named
        clicks = matrices.without(named.relevant, named.own + named.liked)
        if not (clicks.nnz and named.irrelevant.nnz):
            return clicks
        wanted = self.over_texts(self._listed.sign() + clicks)
        doubted = self.over_texts(clicks)
        support = self.texts.summed_similarity(wanted, doubted) - 1  # Less its own.
        against = self.texts.summed_similarity(self.over_texts(named.irrelevant), doubted)
        support = support.clip(0) + _BENEFIT_OF_DOUBT
        return matrices.with_values(clicks, support / (support + _DOUBT * against.clip(0)))

    @cached_property
    def texts(self) -> Texts:
        """Every paper that says something about one of the readers, and then every stated topic."""
        similarity = self.named.window.similarity
        topics = similarity.of_topics([interest.words for interest in self._stated])
        return similarity.of_papers(self._rows).followed_by(topics)

    @cached_property
    def evidence(self) -> Sparse:
        """(readers, texts): the weights of their papers and topics. Rows sum to 1."""
        papers = self.over_texts(self.papers)[:, : len(self._rows)]
        return shares(hstack([papers, self._topics], format="csr"))

    @cached_property
    def title_words(self) -> Sparse:
        """(texts, stems): ones for the words of each title. A topic's words count as a title."""
        index = self.named.window.index
        titles = index.title_counts[self._rows]
        first_stem = len(index.terms) - titles.shape[1]
        topics = self.texts.words[len(self._rows) :, first_stem:]
        return vstack([titles, topics], format="csr", dtype=np.float32).sign()

    def counted(self, reader: int, rows: Ints) -> Ints:
        """Returns those of a reader's own and library papers that count, in the same order."""
        theirs = matrices.columns_of(self._listed, reader)
        return rows if len(theirs) < _MOST_PAPERS else rows[np.isin(rows, theirs)]

    def over_texts(self, papers: Sparse) -> Sparse:
        """Turns (readers, works) into (readers, texts), with its cells in the same order."""
        cells = (papers.data, self._rows.searchsorted(papers.indices), papers.indptr)
        return csr_array(cells, shape=(papers.shape[0], len(self._rows) + len(self._stated)))

    def texts_of(self, papers: Sequence[Ints], topics: Sequence[Interest | None]) -> Sparse:
        """Returns (groups, texts), with ones for each group's papers and its topic in words."""
        places = {id(interest): len(self._rows) + n for n, interest in enumerate(self._stated)}
        known = dict(zip(self._rows.tolist(), range(len(self._rows)), strict=True))
        members = [
            [known[row] for row in rows.tolist() if row in known]
            + ([places[id(topic)]] if topic and topic.words else [])
            for rows, topic in zip(papers, topics, strict=True)
        ]
        return matrices.incidence(members, len(self._rows) + len(self._stated))

    @cached_property
    def _rows(self) -> Ints:
        named = self.named
        return np.unique((self._listed + named.relevant + named.irrelevant).indices)

    @cached_property
    def _topics(self) -> Sparse:
        """(readers, stated interests): the weights of those that have words."""
        worded = np.array([bool(interest.words) for interest in self._stated], bool)
        weight = np.maximum(_STATED, _TOPIC_PAPERS / matrices.row_sizes(self.papers).clip(1))
        return scale_rows(matrices.scale_columns(self._strengths, worded), weight)

    @cached_property
    def _wishes(self) -> Sparse:
        """(readers, terms): the words of their stated interests."""
        index = self.named.window.index
        vectors = [index.vector_of(interest.words) for interest in self._stated]
        return self._topics @ vstack([index.vectors[:0], *vectors], format="csr")

    @cached_property
    def seeds(self) -> Sparse:
        """The weightiest of their papers. Rows sum to 1 with the length of their `words`."""
        return scale_rows(matrices.strongest(self.papers, _SEEDS), self._scale)

    @cached_property
    def words(self) -> Sparse:
        """(readers, terms): what they asked for in words, on the scale of the seeds."""
        return scale_rows(self._wishes, self._scale)

    @cached_property
    def _scale(self) -> Floats:
        kept = matrices.strongest(self.papers, _SEEDS).sum(axis=1)
        return matrices.reciprocal(kept + matrices.row_lengths(self._wishes))

    @cached_property
    def own_text(self) -> Sparse:
        """(readers, terms), of unit length."""
        return matrices.unit_rows(self.seeds @ self.named.window.vectors + self.words)

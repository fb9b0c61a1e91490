"""How much each of a reader's papers, ratings and stated topics counts."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from citewire.index import matrices
from citewire.index.matrices import Ints, Sparse, scale_rows
from citewire.model.interests import Interest, Level
from citewire.ranking.arrivals.similarity import Texts
from citewire.ranking.reader.named_papers import NamedPapers
from citewire.ranking.reader.near_misses import near_misses
from citewire.ranking.reader.topic_fit import TopicFit, topic_fit

# Chosen on the training windows and months.
_FORGETTING = {Level.LOW: 0.03, Level.USUAL: 0.3, Level.HIGH: 1.0}
_LIKED = 0.7
"""The weight of a library paper or a relevant click, where an own paper weighs 1."""
_LIKED_SEED = 0.25
"""A further factor in the walk: liking a paper says more of a subject than of whom one cites."""
_STATED = 0.25
"""The least that a stated interest weighs, as a share of all the reader's papers."""
_TOPIC_PAPERS = 2
"""For a reader with few papers, a topic in words weighs as much as so many of them."""
_DOUBT = 0.6
_LISTED_SUPPORT = 6
"""An own paper, a library paper or a topic supports a click as much as so many other clicks."""
_BENEFIT_OF_DOUBT = 0.05
# These bound the work for a reader.
_MOST_PAPERS = 200
"""Of each kind: own and library papers, relevant clicks, and irrelevant ones."""
_OF_EACH_INTEREST = 10


class ReaderModel:
    """Matrices are (readers, works) unless they say otherwise."""

    def __init__(self, named: NamedPapers) -> None:
        self.named, profiles = named, named.profiles
        self._stated = [interest for p in profiles for interest in p.interests]
        self._drafts = [p.drafts.get(i.name, "") for p in profiles for i in p.interests]
        self._wording = [i.words or d for i, d in zip(self._stated, self._drafts, strict=True)]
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
        """Own papers, library and relevant clicks, by age. The weightiest has 1.

        Those of a stated interest are then raised or lowered together.
        """
        papers = self._listed + _LIKED * (self.clicks - self.doubts)
        papers = self._weighted(papers)
        if self._stated:
            members = self.named.matrix_of(interest.papers for interest in self._stated)
            owners = self._strengths.T.tocsr().sign()
            held = members.multiply(owners @ papers)
            floor = np.maximum(held.sum(axis=1), _STATED * (owners @ papers.sum(axis=1)))
            papers = matrices.without(papers, self._strengths @ members)
            papers += self._strengths @ scale_rows(matrices.shares(held), floor)
        return papers

    @cached_property
    def seeds(self) -> Sparse:
        """Where the walk starts, and what a reason can name. Rows sum to 1."""
        own = self.papers.multiply(self.named.own)
        return matrices.shares(own + _LIKED_SEED * (self.papers - own))

    @cached_property
    def disliked(self) -> Sparse:
        """Ones for the irrelevant papers that count."""
        return self._bounded(self.named.irrelevant)

    @cached_property
    def unwanted(self) -> Sparse:
        """Ones for `disliked`, and for earlier papers like theirs that they did not choose."""
        wanted = self._weighted((self._listed + self.clicks).sign())
        return self.disliked + near_misses(self.named, wanted)

    def _weighted(self, papers: Sparse) -> Sparse:
        """Returns the same papers by age, without muted ones. Each reader's weightiest has 1."""
        papers = self.by_age(matrices.without(papers, self.named.muted))
        return scale_rows(papers, matrices.reciprocal(matrices.row_maxima(papers)))

    @cached_property
    def _listed(self) -> Sparse:
        """The own and library papers that count. The most typical of each interest always do."""
        named = self.named
        listed = named.own + _LIKED * named.liked
        if matrices.row_sizes(listed).max() <= _MOST_PAPERS:
            return listed
        typical = (
            [row for topic in theirs for row in topic.rows[:_OF_EACH_INTEREST].tolist()]
            for theirs in named.topics
        )
        chosen = self._bounded(listed) + matrices.incidence([*typical], listed.shape[1])
        return listed.multiply(chosen.sign())

    @cached_property
    def clicks(self) -> Sparse:
        """Ones for the relevant papers that count, unless they are in `_listed`."""
        return self._bounded(matrices.without(self.named.relevant, self._listed))

    def _bounded(self, papers: Sparse) -> Sparse:
        """Returns, of a long row, the weightiest papers and as many drawn from all the others.

        The draw goes by a hash of their ids, so one more paper changes it little.
        """
        if matrices.row_sizes(papers).max() <= _MOST_PAPERS:
            return papers
        weights = self.by_age(papers)
        weightiest = matrices.strongest(weights, _MOST_PAPERS // 2)
        rest = matrices.without(weights, weightiest)
        lots = (self.named.window.index.ids.hashes[rest.indices] % 1000 + 1).astype(np.float32)
        drawn = matrices.strongest(matrices.with_values(rest, rest.data / lots), _MOST_PAPERS // 2)
        return papers.multiply((weightiest + drawn).sign())

    @cached_property
    def doubts(self) -> Sparse:
        """For each relevant click, from 0 to 1, how likely it is a slip.

        That is likely where irrelevant papers surround it, and nothing else of the reader's does.
        """
        clicks = self.clicks
        if not (clicks.nnz and self.disliked.nnz):
            return matrices.with_values(clicks, 0 * clicks.data)
        stated = self._with_topics(self._listed, self._strengths)
        doubted = self.over_texts(clicks)
        wanted = _LISTED_SUPPORT * stated.sign() + doubted
        support = self.texts.summed_similarity(wanted, doubted) - 1  # Less its own.
        against = self.texts.summed_similarity(self.over_texts(self.disliked), doubted)
        support, against = support.clip(0) + _BENEFIT_OF_DOUBT, _DOUBT * against.clip(0)
        return matrices.with_values(clicks, against / (support + against))

    @cached_property
    def texts(self) -> Texts:
        """Every paper that says something about one of the readers, and then every stated topic."""
        similarity = self.named.window.similarity
        topics = similarity.of_topics(self._wording)
        return similarity.of_papers(self.rows).followed_by(topics)

    @cached_property
    def rows(self) -> Ints:
        """The rows of the index that the papers among `texts` have."""
        return matrices.distinct((self._listed + self.clicks + self.unwanted).indices)

    @cached_property
    def evidence(self) -> Sparse:
        """(readers, texts): the weights of their papers and topics."""
        return self._with_topics(self.papers, self._topics)

    def _with_topics(self, papers: Sparse, topics: Sparse) -> Sparse:
        """Joins (readers, works) and (readers, stated interests) into (readers, texts)."""
        return hstack([self.over_texts(papers)[:, : len(self.rows)], topics], format="csr")

    def over_texts(self, papers: Sparse) -> Sparse:
        """Turns (readers, works) into (readers, texts), with its cells in the same order."""
        cells = (papers.data, self.rows.searchsorted(papers.indices), papers.indptr)
        return csr_array(cells, shape=(papers.shape[0], len(self.rows) + len(self._stated)))

    def counted(self, reader: int, rows: Ints) -> Ints:
        """Returns those of a reader's own and library papers that count, in the same order."""
        theirs = matrices.columns_of(self._listed, reader)
        return rows if len(theirs) < _MOST_PAPERS else rows[np.isin(rows, theirs)]

    def texts_of(self, papers: Sequence[Ints], topics: Sequence[Interest | None]) -> Sparse:
        """Returns (groups, texts), with ones for each group's papers and its topic in words."""
        worded = (n for n, text in enumerate(self._wording) if text)
        places = {id(self._stated[n]): len(self.rows) + n for n in worded}
        known = dict(zip(self.rows.tolist(), range(len(self.rows)), strict=True))
        members = [
            [known[row] for row in rows.tolist() if row in known]
            + ([places[id(topic)]] if id(topic) in places else [])
            for rows, topic in zip(papers, topics, strict=True)
        ]
        return matrices.incidence(members, len(self.rows) + len(self._stated))

    @cached_property
    def _topics(self) -> Sparse:
        """(readers, stated interests): the weights of those that have words or a draft."""
        worded = np.array(list(map(bool, self._wording)), bool)
        weight = np.maximum(_STATED * self.papers.sum(axis=1), _TOPIC_PAPERS)
        return scale_rows(matrices.scale_columns(self._strengths, worded), weight)

    @cached_property
    def topic_fits(self) -> dict[str, TopicFit]:
        """By the words of each stated topic: how far each arrival is about it."""
        meanings = self.texts.meaning[len(self.rows) :]
        worded = {i.words: m for i, m in zip(self._stated, meanings, strict=True) if i.words}
        return {words: topic_fit(self.named.window, words, m) for words, m in worded.items()}

    @cached_property
    def on_topic(self) -> dict[int, TopicFit]:
        """For each reader who asks for topics in words: the best of their fits."""
        asked = (
            [i.words for i in p.interests if i.words and i.strength] for p in self.named.profiles
        )
        return {
            reader: TopicFit(*np.max([self.topic_fits[words] for words in topics], axis=0))
            for reader, topics in enumerate(asked)
            if topics
        }

    @cached_property
    def words(self) -> Sparse:
        """(readers, terms): what they asked for in words."""
        return self._vectors([interest.words for interest in self._stated])

    @cached_property
    def drafts(self) -> Sparse:
        """(readers, terms): the text of their drafts."""
        return self._vectors(self._drafts)

    def _vectors(self, texts: Sequence[str]) -> Sparse:
        """Sums for each reader the vectors of these texts, one for each stated interest."""
        index = self.named.window.index
        if not any(texts):
            return csr_array((len(self.named), len(index.terms)), dtype=np.float32)
        vectors = map(index.vector_of, texts)
        return self._topics @ vstack([index.vectors[:0], *vectors], format="csr")

"""What a task of `citewire evaluate` is given, and what it gives back."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

from citewire.evaluation.conditions import CONDITIONS
from citewire.evaluation.replay import Period, Replay
from citewire.index.embeddings import Embeddings
from citewire.model.errors import InputError
from citewire.model.paper import Paper
from citewire.model.readers import ListedReader

Row = Mapping[str, str | int | float | tuple[float, float] | None]
"""A line of results, by heading. A pair is an interval."""


@dataclass(frozen=True)
class Corpus:
    name: str
    papers: Sequence[Paper]
    periods: Sequence[Period]
    horizon: int


@dataclass(frozen=True)
class Trial:
    corpora: Sequence[Corpus]
    methods: Sequence[str] = ()
    """Empty for the task's own choice, like `conditions`."""
    conditions: Sequence[str] = ()
    embeddings: Embeddings | None = None
    progress: Callable[[str], None] = lambda _: None
    lists: Sequence[ListedReader] = ()
    """Reading lists, of papers in one of the corpora."""
    judgements: Sequence[ListedReader] = ()
    """For each review, the papers that its authors kept and those that they rejected."""

    def corpus_of(self, readers: Sequence[ListedReader]) -> Corpus:
        """Returns the corpus that holds most of these readers' papers."""
        named = {paper for reader in readers for paper in (*reader.liked, *reader.relevant)}
        return max(self.corpora, key=lambda corpus: sum(p.id in named for p in corpus.papers))

    def chosen(self, usual: Sequence[str], among: Collection[str]) -> list[str]:
        """Returns the conditions that were asked for, or else the usual ones."""
        if unknown := [name for name in self.conditions if name not in among]:
            raise InputError(
                f"There is no condition {unknown[0]!r}. Choose from: {', '.join(among)}."
            )
        return list(dict.fromkeys(self.conditions or usual))

    def replays(self, *usual: str) -> Iterator[tuple[str, str, Replay]]:
        """Each window's name, a condition, and the window under that condition."""
        conditions = self.chosen(usual, among=CONDITIONS)
        windows = [
            (f"{corpus.name} {period.name}", Replay.cut(corpus.papers, period, corpus.horizon))
            for corpus in self.corpora
            for period in corpus.periods or [Period.latest(corpus.papers, corpus.horizon)]
        ]
        for condition in conditions:
            for window, replay in windows:
                self.progress(f"{window}, {condition}")
                yield window, condition, CONDITIONS[condition](replay)

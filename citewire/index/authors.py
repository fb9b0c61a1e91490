"""Who wrote each paper, and how far a name can be taken for one person."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from citewire.index import matrices
from citewire.index.arrays import Arrays
from citewire.index.author_linking import Signatures, linked
from citewire.index.matrices import Flags, Floats, Ints, Sparse
from citewire.index.strings import ABSENT, Numbering, Positions, Strings, hashed
from citewire.model import names
from citewire.model.paper import PROCEEDINGS, Paper
from citewire.model.people import NAME_ONLY

# In vis, where few names are shared, hardly anyone joins more unconnected teams than this.
_TEAMS_A_YEAR = 2
# Nobody can be told apart by a byline longer than this, and its pairs grow with the square.
_LONGEST_TEAM = 15


class PeopleWriter:
    """Notes the bylines of batches of papers, and works out who is who when all are noted.

    A *spelling* is a name and a pid as some paper lists them.
    """

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self._keys = Numbering(arrays, "author_keys")
        self._spellings: dict[tuple[str, str | None], int] = {}
        self._earlier_spellings = arrays.size("spellings.people")
        self._earlier_signatures = arrays.size("signatures.papers")

    def add(self, papers: Sequence[Paper], rows: Ints) -> None:
        bylines = [() if paper.kind == PROCEEDINGS else paper.authors for paper in papers]
        listed = [(author.name, author.pid) for byline in bylines for author in byline]
        self._note([s for s in dict.fromkeys(listed) if s not in self._spellings])
        spellings = np.fromiter(map(self._spellings.__getitem__, listed), np.int32, len(listed))
        self._arrays.append("signatures.spellings", spellings)
        self._arrays.append("signatures.papers", rows.repeat(np.fromiter(map(len, bylines), int)))

    def finish(self, live: Flags, evidence: Flags, mixed_pages: Collection[str]) -> None:
        arrays = self._arrays
        self._keys.store()
        Strings.append(arrays, "author_keys", self._keys.new)
        keys, people = Positions.on(arrays, "author_keys"), self._keys.count
        mixed = np.zeros(people, bool)
        mixed[keys.among(mixed_pages)] = True

        signed = self._signatures(live)
        listed = matrices.tally(signed.papers, linked(signed, evidence, mixed), (len(live), people))
        listed.data[:] = 1
        person = self._holders(keys)
        arrays["person"] = person
        arrays.put_matrix("works_by", listed.T.tocsr())
        authors = matrices.tally(listed.nonzero()[0], person[listed.indices], listed.shape).sign()
        arrays.put_matrix("authors", authors)
        arrays.put_matrix("written", authors.T.tocsr())

        # Only the names on the new papers are judged again.
        touched = np.zeros(people, bool)
        spellings = arrays["signatures.spellings"][self._earlier_signatures :]
        touched[arrays["spellings.people"][spellings[~arrays["spellings.has_pid"][spellings]]]] = (
            True
        )
        of_key = np.concatenate([arrays["key_certainty"], np.ones(len(self._keys.new))])
        of_key[touched] = _certainty(listed, arrays["years"], np.flatnonzero(touched))
        certainty = np.ones(people)
        np.minimum.at(certainty, person, of_key)
        arrays["key_certainty"], arrays["certainty"] = of_key, certainty.astype(np.float32)

    def _note(self, spellings: Sequence[tuple[str, str | None]]) -> None:
        arrays, first = self._arrays, self._earlier_spellings + len(self._spellings)
        self._spellings.update(zip(spellings, range(first, first + len(spellings)), strict=True))
        known, plain = self._keys.count, [names.exact_key(name) for name, _ in spellings]
        keys = (pid or NAME_ONLY + key for (_, pid), key in zip(spellings, plain, strict=True))
        people = np.fromiter(map(self._keys.__getitem__, keys), np.int32)
        distinct, firsts = np.unique(people, return_index=True)
        Strings.append(arrays, "author_names", (spellings[s][0] for s in firsts[distinct >= known]))
        numbered = [name != names.without_number(name) for name, _ in spellings]
        arrays.append("spellings.people", people)
        arrays.append("spellings.has_pid", np.array([bool(pid) for _, pid in spellings], bool))
        arrays.append("spellings.numbered", np.array(numbered, bool))
        arrays.append("spellings.names", hashed(map(names.without_number, plain)))
        held = (NAME_ONLY + key for (_, pid), key in zip(spellings, plain, strict=True) if pid)
        arrays.append("spellings.held_names", hashed(held))

    def _signatures(self, live: Flags) -> Signatures:
        arrays, papers = self._arrays, self._arrays["signatures.papers"]
        spellings = arrays["signatures.spellings"][live[papers]]
        namesakes = np.unique(arrays["spellings.names"], return_inverse=True)[1].astype(np.int32)
        return Signatures(
            papers=papers[live[papers]],
            people=arrays["spellings.people"][spellings],
            names=namesakes[spellings],
            has_pid=arrays["spellings.has_pid"][spellings],
            numbered=arrays["spellings.numbered"][spellings],
        )

    def _holders(self, keys: Positions) -> Ints:
        """(people,): for a bare name, the one holder of a pid who is so named; else the key itself.

        arXiv lists names and DBLP lists pids. Only the name can join a coauthor's two records.
        """
        bare = keys.find(self._arrays["spellings.held_names"])
        pids = self._arrays["spellings.people"][self._arrays["spellings.has_pid"]]
        holders = matrices.tally(bare[bare != ABSENT], pids[bare != ABSENT], (len(keys), len(keys)))
        person, sole = np.arange(len(keys), dtype=np.int32), matrices.row_sizes(holders) == 1
        person[sole] = holders.indices[holders.indptr[:-1][sole]]
        return person


def _certainty(listed: Sparse, years: Floats, people: Ints) -> Floats:
    """One person's papers hang together through coauthors; namesakes' papers fall into teams."""
    written = listed[:, people].T.tocsr()
    since_first = np.nan_to_num(years - np.fmin.reduce(years, initial=np.inf))
    last = matrices.row_maxima(matrices.scale_columns(written, since_first))
    end = since_first.max(initial=0)
    first = end - matrices.row_maxima(matrices.scale_columns(written, end - since_first))
    plausible = _TEAMS_A_YEAR * ((last - first).clip(0) + 1)

    sizes = matrices.row_sizes(listed)
    joint = matrices.scale_columns(written, (sizes > 1) & (sizes <= _LONGEST_TEAM))
    teams = np.ones(len(people))
    for block in matrices.blocks(len(people), 200):
        teams[block] = _teams(listed, joint[block], people[block]).clip(1)
    certainty: Floats = np.minimum(plausible / teams, 1) ** 2
    return certainty


def _teams(listed: Sparse, joint: Sparse, people: Ints) -> Ints:
    """For each of the people, the groups of their `joint` papers that share no other author."""
    signers, papers = joint.nonzero()
    signatures, partners, _ = matrices.cells_of(listed, papers)
    others = people[signers[signatures]] != partners
    signatures, partners = signatures[others], partners[others]

    # A graph that joins each signature to the pairs (signer, partner) on its paper.
    codes = signers[signatures].astype(np.int64) * listed.shape[1] + partners
    distinct, pairs = np.unique(codes, return_inverse=True)
    nodes = len(signers) + len(distinct)
    graph = matrices.tally(signatures, len(signers) + pairs, (nodes, nodes))
    team = connected_components(graph, directed=False)[1][: len(signers)]
    one_of_each = np.unique(team, return_index=True)[1]
    return np.bincount(signers[one_of_each], minlength=len(people))

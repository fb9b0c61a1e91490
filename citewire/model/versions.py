"""Preprint servers that give each version of a paper its own DOI."""

import re
from dataclasses import replace

from citewire.model.paper import Paper

# What stands before the version's number.
_NUMBERED = re.compile(
    r"""
      10\.(?: 26434 | 21203 | 20944 | 36227 | 22541 | 33774 | 6084 | 25384 ) / .+ [./]v
        # ChemRxiv, Research Square, Preprints.org, TechRxiv, Authorea, Cambridge, figshare, SAGE
    | 10\.\d+/osf\.io/\w{5}_v | 10\.7287/peerj\.preprints\.\d+v
    | 10\.12688/[a-z0-9]+\.\d+\. | 10\.1002/essoar\.\d+\.  # F1000 and its kin, ESS Open Archive
    | 10\.7554/elife\.\d+\.(?=\d$)
    """,
    re.VERBOSE,
)
# Here the first version has no number.
_SUFFIXED = re.compile(r"(10\.(?:26434|33774)/.+)-v\d+|(10\.32388/\w+)\.\d+")


def first_version(identifier: str) -> str:
    """Return the DOI of version 1 if this is a later version's, and else the identifier itself."""
    if not identifier.startswith("10."):
        return identifier
    if found := _SUFFIXED.fullmatch(identifier):
        return found[1] or found[2]
    stem = identifier.rstrip("0123456789")
    found = _NUMBERED.match(identifier)
    return f"{stem}1" if found and found[0] == stem != identifier else identifier


def with_first_version(paper: Paper) -> Paper:
    """Return the paper with its first version's DOI as an alias, which all its versions share."""
    known = paper.identifiers
    missing = set(map(first_version, known)) - known
    return replace(paper, aliases=(*paper.aliases, *sorted(missing))) if missing else paper

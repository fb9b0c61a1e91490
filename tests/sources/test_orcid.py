"""ORCID's answers about an iD, against the stand-in."""

import pytest

from citewire.model.errors import InputError

DEACTIVATED, LIVE = "0000-0000-0000-0001", "0000-0002-1825-0097"


def test_a_deactivated_id_is_named_as_such_and_pauses_nobody(online):
    online.services.orcid.deactivated.add(DEACTIVATED)
    online.services.orcid.works[LIVE] = [("Kites in fog", None)]

    with pytest.raises(InputError, match=f"{DEACTIVATED} is deactivated"):
        online.app.clients.orcid.works(DEACTIVATED)

    assert [paper.title for paper in online.app.clients.orcid.works(LIVE)] == ["Kites in fog"]

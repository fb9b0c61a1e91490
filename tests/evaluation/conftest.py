import pytest

from citewire.evaluation.replay import Period
from citewire.evaluation.trial import Corpus, Trial


@pytest.fixture(scope="session")
def trial(literature):
    """Gives a trial on one year of the demo's fictional literature."""
    corpus = Corpus("fiction", literature, [Period.parse("2024")], 1)
    return lambda **options: Trial([corpus], **options)

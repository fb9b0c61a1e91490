import pytest

from citewire.formats import dates


@pytest.mark.parametrize(
    "written",
    [
        "14 Mar 2024",
        "2024 Mar 14",
        "2024 Mar 14-20",
        "March 14, 2024",
        "Thu, Mar. 14th 2024",
        "14-16 March 2024",
        "14-MAR-2024",
        "14.03.2024",
        "14/3/2024",
        "3/14/2024 0:00",
        "2024/03/14/Spring",
        "2024.3.14",
        "2024年3月14日",
        "2024|Mar 14",
        "2024///|14 March",
        "2024|2024-mar-14",
    ],
)
def test_a_day_is_kept_however_it_is_written(written):
    assert dates.read(written.split("|")) == "2024-03-14"


@pytest.mark.parametrize(
    "written", ["03/04/2024", "Mar 2024", "2024 Jul-Aug", "30 Feb 2024", "2024|2023-12-30"]
)
def test_a_day_that_is_in_doubt_or_of_another_year_is_not_guessed(written):
    assert dates.read(written.split("|")) == "2024"

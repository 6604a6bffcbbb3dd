"""Ransom's numbers, against values computed independently."""

import pytest

from petro_models import claims


@pytest.fixture(scope="module")
def ledger():
    return claims.table("ransom").set_index("statement")


def row(ledger, start):
    (statement,) = ledger.index[ledger.index.str.startswith(start)]
    return ledger.loc[statement]


@pytest.mark.parametrize(
    ("start", "value"),
    [
        ("Total water saturation", 0.4847909),
        ("Its bound-water floor", 0.409091),
        ("Rw from zone C", 0.582712),
        ("Oil saturation at point H in zone A", 100 - 100 * 0.04**0.625),
        ("Oil saturation at point H in zone B of well 1", 100 - 100 * 3.5**-0.625),
    ],
)
def test_the_printed_numbers_are_reproduced(ledger, start, value):
    found = row(ledger, start)
    assert (found.recomputed, found.verdict) == (pytest.approx(value), "reproduced")


@pytest.mark.parametrize(
    ("start", "verdict"),
    [
        ("Hydrocarbon moves Rwe", "reproduced"),
        ("The single exponent m2 lies between", "reproduced"),
        ("Given m2", "reproduced"),
        ("The two equations for m agree", "differs"),
        ("Eq 4d might give saturation", "untestable"),
        ("Physics forbids", "differs"),
        ("R0/Rt in zone A of well 3", "untestable"),
    ],
)
def test_the_arguments_get_the_verdicts_that_the_chapter_gives(ledger, start, verdict):
    assert row(ledger, start).verdict == verdict


def test_zone_b_of_well_2_is_judged_alone_and_misses(ledger):
    found = row(ledger, "Oil saturation at point H in zone B of well 2")
    assert found.recomputed == pytest.approx(100 - 100 * 0.4**0.625)
    assert found.verdict == "differs"


def test_n_below_m_is_counted_on_the_finest_grid_and_in_the_limit(ledger):
    note = row(ledger, "Physics forbids").note
    assert "3 of 96" in note
    assert "16 of the 48" in note

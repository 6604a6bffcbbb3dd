import math

import numpy as np
import pytest

from petro_models import claims
from petro_models.claims import _claim


@pytest.mark.parametrize(
    ("printed", "value", "verdict"),
    [
        ("0.0416", 0.041629, "reproduced"),
        ("0.0416", 0.04166, "differs"),
        ("0.40", 0.41, "differs"),
        ("0.4", 0.41, "reproduced"),
        ("-17", -16.5, "reproduced"),
        ("1.5e3", 1540, "reproduced"),
        ("2", math.nan, "differs"),
    ],
)
def test_the_printed_digits_set_the_tolerance(printed, value, verdict):
    assert _claim.number("eq 1", "Made up", printed, value).verdict == verdict


def test_every_verdict_follows_from_its_own_row():
    table = claims.table()
    assert set(table.paper) == set(claims.PAPERS)
    assert not table.duplicated(["paper", "where", "statement"]).any()
    untestable = table.verdict == "untestable"
    assert table.recomputed[untestable].isna().all()
    assert (table.note[untestable].str.len() > 10).all()
    tested = table[~untestable]
    assert np.isfinite(tested[["printed", "tolerance"]]).all(axis=None)
    close = (tested.printed - tested.recomputed).abs() <= tested.tolerance * 1.000001
    assert (close == (tested.verdict == "reproduced")).all()


def test_a_scorecard_shows_the_printed_digits_and_one_more_of_ours():
    assert claims.scorecard("kennedy", "porosity").rows[1][1:3] == [
        "0.015020",
        "0.0165470",
    ]


@pytest.mark.parametrize("arguments", [("archie",), ("kennedy", "clay")])
def test_an_unknown_paper_or_topic_lists_the_known_ones(arguments):
    with pytest.raises(ValueError, match="choose from"):
        claims.table(*arguments)

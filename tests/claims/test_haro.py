"""Haro's numbers, against values computed independently."""

import numpy as np
import pytest

from petro_models import claims, datasets, fitting, haro


@pytest.fixture(scope="module")
def ledger():
    return claims.table("haro").set_index("statement")


@pytest.mark.parametrize(
    ("start", "value", "verdict"),
    [
        ("R² between measured F", 0.88507, "reproduced"),
        ("R² with δ found", 1, "reproduced"),
        ("R² with ε found", 1, "reproduced"),
        ("Mean δ", 99.9544, "differs"),
        ("δ of a straight fracture", 180, "reproduced"),
        ("b at Sw", 1, "reproduced"),
    ],
)
def test_haros_recomputed_values(ledger, start, value, verdict):
    (row,) = ledger[ledger.index.str.startswith(start)].itertuples()
    assert (row.recomputed, row.verdict) == (pytest.approx(value, rel=1e-5), verdict)


@pytest.mark.parametrize(
    ("start", "evidence"),
    [("Spread of δ", "deviation is 7.4"), ("ζ is from 45°", "63°, 58° and 54°")],
)
def test_what_cannot_be_judged_still_gives_our_numbers(ledger, start, evidence):
    (row,) = ledger[ledger.index.str.startswith(start)].itertuples()
    assert row.verdict == "untestable"
    assert evidence in row.note


@pytest.mark.parametrize(
    ("space", "place"), [("log", 2), ("conductivity", 0), ("resistivity", 2)]
)
def test_the_contest_comes_out_as_the_chapter_says(space, place):
    rivals = ["archie", "winsauer", "haro"]
    table = fitting.compare(datasets.nacatoch(), rivals, space=space)
    assert table.index.get_loc("haro") == place
    best, other = table.drop("winsauer").itertuples()
    assert best.loo_gap == 0
    assert other.loo_gap < 2 * other.loo_gap_stderr


def test_archies_plugs_lie_level_in_haros_band_as_the_chapter_says():
    core = datasets.nacatoch()
    delta = haro.plug_delta(core.formation_factor, core.phi)
    assert abs(delta.mean() - 102) + delta.std() < 17
    assert np.corrcoef(core.phi, delta)[0, 1] ** 2 < 0.05


def test_nothing_about_the_cored_well_can_be_tested(ledger):
    assert set(ledger.verdict[ledger.topic == "well"]) == {"untestable"}

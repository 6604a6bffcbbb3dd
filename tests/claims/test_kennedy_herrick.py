import pytest

from petro_models import claims


@pytest.fixture(scope="module")
def ledger():
    return claims.table("kennedy-herrick").set_index("statement")


@pytest.mark.parametrize(
    ("statement", "value", "verdict"),
    [
        ("Least m∥, layers with m = 2", 1.5948, "reproduced"),
        ("Greatest m⊥, layers with m = 2", 4.0098, "reproduced"),
        ("Greatest m⊥, layers with m = 2.3 and 1.8", 4.7827, "differs"),
        ("m∥ at β = 0.6, for layers 20 porosity units apart", 1.8865, "reproduced"),
        (
            "m at β = 0.1 and a tilt of 30°, by Appendix B's formula",
            2.1575,
            "reproduced",
        ),
        (
            "m at β = 0.1 and a tilt of 30°, in a plug 1.5 diameters long",
            2.505,
            "differs",
        ),
        ("σ∥cos²δ + σ⊥sin²δ is exact for a very long plug", 0, "differs"),
        ("Mostly coarse plugs fit to a > 1", 1, "reproduced"),
        ("Mostly fine plugs fit to a < 1", 1, "reproduced"),
    ],
)
def test_claims_against_independent_values(ledger, statement, value, verdict):
    assert ledger.recomputed[statement] == pytest.approx(value, abs=0.002)
    assert ledger.verdict[statement] == verdict


def test_only_two_side_remarks_and_the_tilted_plug_differ(ledger):
    differing = ledger.index[ledger.verdict == "differs"]
    assert [row for row in differing if not row.endswith(("long plug", "long"))] == [
        "Greatest m⊥, layers with m = 2.3 and 1.8",
        "Greatest porosity of Archie's Nacatoch plugs",
    ]


def test_figures_with_unstated_parameters_are_not_called_wrong(ledger):
    rows = ledger[ledger["where"].str.match(r"Figs? (8|11|12)")]
    assert set(rows.verdict) == {"reproduced", "untestable"}

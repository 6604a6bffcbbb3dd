"""Ransom (2018): Archie's law with two waters."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from petro_models import archie, datasets, dual_water, laminates, simulation
from petro_models.claims._claim import Claim, about, holds, number, untestable

# The worked example, as printed.
_RT, _PHI, _M, _N = 20.0, 0.22, 2.17, 2.92
_WATERS: dict[str, Any] = {"rw": 0.30, "rwb": 0.08, "phi_bound": 0.09}
_EXAMPLE: dict[str, Any] = _WATERS | {"m": _M, "n": _N}


def _saturation(**changes: Any) -> Any:
    return dual_water.water_saturation(_RT, _PHI, **_EXAMPLE | changes)


def _exponent_lead(size: int) -> Any:
    """n − m for each drained reading of the simulated sandstone, on one grid."""
    study = datasets.simulated_study().query(
        "copies == 1 and wetting == 'water' and phi > 0.1 and 0.3 <= sw < 1"
    )
    core = study[study["size"] == size].set_index(["phi", "sw"], drop=False)
    core = core[np.isfinite(core.resistivity_index)]
    n = archie.saturation_exponent(core.resistivity_index, core.sw)
    return n - archie.cementation_exponent(core.formation_factor, core.phi)


def _worked_example() -> Iterator[Claim]:
    sw = _saturation()
    floor = float(dual_water.minimum_saturation(_PHI, phi_bound=_WATERS["phi_bound"]))
    yield number("Fig 4", "Total water saturation in the worked example", "0.485", sw)
    yield number("after Fig 4", "Its bound-water floor, φne/φt", "0.4091", floor)
    yield number(
        "after Fig 4",
        "Resistivity of its water at that floor, ohm·m",
        "0.08",
        float(dual_water.equivalent_water_resistivity(floor, _PHI, **_WATERS)),
        "The text calls it Rwb. We compute Rwe, which must have fallen to Rwb.",
    )

    wet, oily = (dual_water.a_coefficient(s, _PHI, **_WATERS) for s in (1.0, sw))
    yield holds(
        "Appendix A",
        "Hydrocarbon moves Rwe towards Rwb, so a is not a constant of the rock",
        _WATERS["rwb"] / _WATERS["rw"] < oily < wet,
        f"In the worked example a falls from {wet:.3f} to {oily:.3f}.",
    )
    with_mineral = dual_water.a_coefficient(
        sw, _PHI, **_WATERS, mineral_fraction=0.02, r_mineral=0.1
    )
    yield holds(
        "Section “The a coefficient”",
        "A further conducting mineral lowers a",
        with_mineral < oily,
        f"2% of one at 0.1 ohm·m takes it from {oily:.3f} to {with_mineral:.3f}.",
    )
    twice = _saturation(rw=0.81 * _WATERS["rw"], rwb=0.81 * _WATERS["rwb"])
    yield holds(
        "Section “The saturation evaluation”",
        "A constant a below 1, used as well as Rwe, overstates the hydrocarbon",
        twice < sw,
        f"With a = 0.81 the example's Swt falls from {sw:.3f} to {twice:.3f}.",
    )

    r0 = dual_water.resistivity(1.0, _PHI, **_EXAMPLE)
    effective = _PHI - _WATERS["phi_bound"]
    by_5a = archie.cementation_exponent(r0 / wet / _WATERS["rw"], effective)
    by_5b = dual_water.cementation_exponent(r0, _PHI, **_WATERS)
    yield holds(
        "eqs 5a and 5b",
        "The two equations for m agree, if R0 is corrected by the factor a",
        abs(by_5a - by_5b) < 0.005,
        f"They give {by_5a:.2f} and {by_5b:.2f} in the worked example. The paper "
        "allows that they may not agree in practice.",
    )


def _exponents() -> Iterator[Claim]:
    sw = _saturation()
    m2 = dual_water.single_exponent(_RT, sw, _PHI, **_WATERS)
    yield holds(
        "after eq 4d",
        "The single exponent m2 lies between m and n",
        _M < m2 < _N,
        f"In the worked example it is {m2:.3f}.",
    )
    by_4d = _saturation(m=m2, n=m2)
    yield holds(
        "eqs 3c and 4d",
        "Given m2, the single-exponent equation gives the same saturation as eq 4b",
        abs(by_4d - sw) < 1e-9,
        f"An identity, since this m2 was found from that saturation: {by_4d:.6f} "
        f"against {sw:.6f}.",
    )
    guesses = np.array([0.45, 0.9])
    each = dual_water.single_exponent(_RT, guesses, _PHI, **_WATERS)
    yield untestable(
        "after eq 4d",
        "Eq 4d might give saturation from Rt and porosity logs, without m or n",
        None,
        "It needs a measured m2, and the paper prints none. The logs cannot supply it: "
        f"the example fits Swt = {guesses[0]:.2f} with m2 = {each[0]:.2f}, and "
        f"{guesses[1]:.2f} with {each[1]:.2f}.",
    )
    wrong = sw + 0.05
    moved_m2 = dual_water.single_exponent(_RT, wrong, _PHI, **_WATERS) - m2
    moved_n = dual_water.saturation_exponent(_RT, wrong, _PHI, **_WATERS, m=_M) - _N
    yield holds(
        "after Fig 10",
        "An error in saturation moves m2 less than it moves n",
        abs(moved_m2) < abs(moved_n),
        f"Adding 0.05 to the example's Swt moves them by {moved_m2:.2f} and "
        f"{moved_n:.2f}.",
    )
    steeper = _saturation(n=np.linspace(_N, 9, 20))
    yield holds(
        "Appendix B",
        "At a given Rt, a larger n means more water",
        (np.diff(steeper) > 0).all(),
        f"The example's Swt rises to {steeper[-1]:.2f} at n = 9.",
    )

    rock = laminates.stack([0.5, 0.5], phi=[0.05, 0.40], sw=[0.5, 0.1])
    finest = _exponent_lead(192)
    limit = simulation.extrapolate({128: _exponent_lead(128), 192: finest})
    # Drier readings are too erratic to extrapolate.
    limit = limit[limit.index.get_level_values("sw") >= 0.6]
    yield holds(
        "Appendix D",
        "Physics forbids n to be below m",
        bool(rock.n_perpendicular >= rock.m_perpendicular and (finest >= 0).all()),
        f"Layers that each have m = n = 2 can give n = {rock.n_perpendicular:.2f} and "
        f"m = {rock.m_perpendicular:.2f} across the bedding. The paper's model is for "
        "uniform rock. Our simulated sandstone is uniform, and has n below m in "
        f"{(finest < 0).sum()} of {finest.size} readings on its finest grid, which "
        f"inflates n. Extrapolated, the count is a rough {(limit < 0).sum()} of the "
        f"{limit.size} with Sw ≥ 0.6.",
    )
    yield untestable(
        "Section “The m exponents”",
        "Least m measured on packs of spheres",
        "1.3",
        "The measurements are in papers that we do not have.",
    )
    yield untestable(
        "Section “How is exponent n related to exponent m”",
        "In oil-wet rock n can reach 8 or 9",
        None,
        "No oil-wet measurements are printed.",
    )


def _wells() -> Iterator[Claim]:
    r0, phi, phi_bound, m = 4.0, 0.30, 0.05, 1.6  # read from zone C, or assumed
    rw = r0 / archie.formation_factor(phi, m=m)
    yield number(
        "Section “Deductive interpretation”",
        "Rw from zone C of well 2, ohm·m",
        "0.58",
        rw,
        "It comes out if the bound water is taken to conduct as the free water does.",
    )
    tens = "We read “about” as the nearest ten."
    yield untestable(
        "Fig 7",
        "Rt of zone A over that of zone B in well 1",
        "10",
        "Our copy has no figures. The text's readings, over 100 and about 13 ohm·m, "
        f"say only that it is over {100 / 13:.1f}.",
    )

    def oil_at_h(rt: float) -> Any:
        one_water = {"rw": rw, "rwb": rw, "phi_bound": 0.0}
        return 100 * (1 - dual_water.point_h_saturation(rt, phi, **one_water, m=m))

    most = 100 * (1 - dual_water.minimum_saturation(phi, phi_bound=phi_bound))
    yield about(
        "Fig 10",
        "Oil saturation at point H in zone A, percent",
        "90",
        oil_at_h(100),
        within=5,
        note=f"{tens} The assumed bound water leaves room for only {most:.1f}. R0 is "
        f"zone C's: the 10 ohm·m that the paper uses later would give "
        f"{oil_at_h(100 * r0 / 10):.0f}.",
    )
    for well, rt in ((1, 14.0), (2, 10.0)):
        yield about(
            "Fig 10",
            f"Oil saturation at point H in zone B of well {well}, percent",
            "50",
            oil_at_h(rt),
            within=5,
            note=f"{tens} The paper gives one rough figure for both wells. It prints "
            "no Rwb, which we set equal to Rw.",
        )
    yield untestable(
        "Figs 7 and 8",
        "The reservoir of wells 1 and 2 is oil-wet, and at residual oil saturation",
        None,
        "There is no core, porosity log or measured saturation, as the paper says.",
    )
    yield untestable(
        "Fig 9",
        "R0/Rt in zone A of well 3",
        "0.1",
        "The text quotes no reading from that log, and our copy has no figures.",
    )


TOPICS = {"example": _worked_example, "exponents": _exponents, "wells": _wells}

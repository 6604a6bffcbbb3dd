"""Kennedy and Herrick (2004): Archie's exponents in laminated sands."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from petro_models import archie, datasets, laminates
from petro_models.claims._claim import Claim, about, holds, number, untestable
from petro_models.simulation import plug

_BETA = np.linspace(0, 1, 1001)
_EXTREME = (0.05, 0.40)  # the porosities of Figs 2 to 7
_SMALL = 0.05  # in m: half of the last digit to which the paper quotes it
_ROUNDED = "We read “≈” as rounding to the digit shown."


def _rock(phi: Any = _EXTREME, beta: Any = _BETA, **layers: Any) -> Any:
    return laminates.stack(laminates.layers(beta, 1 - beta), phi, **layers)


def _spread(rock: Any) -> float:
    return float(rock.m_perpendicular.max() - rock.m_parallel.min())


def _tilted_m(rock: Any, formula: Any, angle: float, **options: Any) -> Any:
    """Eq B.6, with a choice of formula for the conductivity of the tilted plug."""
    along, across = rock.conductivity_parallel, rock.conductivity_perpendicular
    sigma = formula(along, across, angle, **options)
    return archie.cementation_exponent(1 / sigma, rock.phi)


def _porosity_exponent() -> Iterator[Claim]:
    rock, varied = _rock(), _rock(m=(2.3, 1.8))
    for where, statement, text, value in (
        ("Fig 4", "Least m∥, layers with m = 2", "1.6", rock.m_parallel.min()),
        ("Fig 4", "Greatest m∥, layers with m = 2", "2.0", rock.m_parallel.max()),
        ("Fig 4", "Greatest m⊥, layers with m = 2", "4.0", rock.m_perpendicular.max()),
        (
            "Fig 7",
            "Least m∥, layers with m = 2.3 and 1.8",
            "1.5",
            varied.m_parallel.min(),
        ),
    ):
        yield number(where, statement, text, value)
    yield number(
        "Fig 7",
        "Greatest m⊥, layers with m = 2.3 and 1.8",
        "4.75",
        varied.m_perpendicular.max(),
        "The printed value may have been read from the graph.",
    )
    for beta, text in ((0.1, "2.2"), (0.9, "1.7")):
        yield about(
            "after Fig 7",
            f"m at β = {beta} and a tilt of 30°, by Appendix B's formula",
            text,
            _tilted_m(_rock(beta=beta), laminates.disc_conductivity, 30),
            within=_SMALL,
            note=_ROUNDED,
        )

    porosities = np.linspace(*_EXTREME, 15)
    pairs = laminates.layers(porosities[:, None, None], porosities[:, None])
    every = _rock(pairs, _BETA[::10])
    least, most = every.m_parallel.min(), every.m_perpendicular.max()
    yield holds(
        "footnote on the canonical ensemble",
        "Layers of porosity 0.05 and 0.40 span the m of every pair in between",
        rock.m_parallel.min() <= least and most <= rock.m_perpendicular.max(),
        f"On a grid of pairs, m runs from {least:.2f} to {most:.2f}.",
    )

    for statement, chosen, sign in (
        ("Mostly coarse plugs fit to a > 1", _BETA <= 0.3, 1),
        ("Mostly fine plugs fit to a < 1", _BETA >= 0.7, -1),
    ):
        points = np.log([rock.phi, rock.formation_factor_parallel])[:, chosen]
        ln_a, used = np.polyfit(points[0], points[1], 1)[1], _BETA[chosen]
        note = f"Along the bedding, β from {used[0]:g} to {used[-1]:g} gives"
        yield holds(
            "Fig 13", statement, sign * ln_a > 0, f"{note} a = {np.exp(ln_a):.2f}."
        )

    yield number(
        "Fig 14b",
        "m∥ at β = 0.6, for layers 20 porosity units apart",
        "1.9",
        _rock((0.15, 0.35), 0.6).m_parallel,
        "The porosities are not given: we took 0.15 and 0.35.",
    )
    spreads = [_spread(_rock(phi)) for phi in ((0.10, 0.35), (0.15, 0.35), (0.2, 0.3))]
    yield holds(
        "Fig 14",
        "The spread of m shrinks as the layers' porosities draw together",
        spreads[0] > spreads[1] > spreads[2],
        "At 25, 20 and 10 units apart it is {:.2f}, {:.2f} and {:.2f}.".format(
            *spreads
        ),
    )
    core = datasets.nacatoch()
    scatter = np.std(
        archie.cementation_exponent(core.formation_factor, core.phi), ddof=1
    )
    yield holds(
        "Fig 14c",
        "With layers 10 units apart, m varies by less than its usual uncertainty",
        spreads[2] < scatter,
        f"{spreads[2]:.2f}, against a standard deviation of {scatter:.2f} among the "
        "Nacatoch plugs, which is our yardstick.",
    )
    for end, text, value in (
        ("Least", "0.10", core.phi.min()),
        ("Greatest", "0.35", core.phi.max()),
    ):
        yield about(
            "Fig 14a",
            f"{end} porosity of Archie's Nacatoch plugs",
            text,
            value,
            within=0.025,
            note="From Kennedy's later Table H.1. We read “approximately” as to the "
            "nearest 5 units.",
        )


def _saturation_exponent() -> Iterator[Claim]:
    sw = (0.5, 0.1)  # the pair that Fig 8 marks
    even, extreme = _rock(0.25, sw=sw), _rock(sw=sw)
    least, most = even.n_parallel.min(), even.n_perpendicular.max()
    yield holds(
        "Fig 11b",
        "Capillary differences alone make n vary strongly with β",
        most - least > 1,
        f"With Fig 8's saturations n runs from {least:.2f} to {most:.2f}. We read "
        "“strongly” as by more than 1.",
    )
    yield number(
        "Fig 12",
        "Greatest n∥, where the two surfaces meet",
        "2.00",
        even.n_parallel.max(),
        "We took layers of equal porosity, with Fig 8's saturations.",
    )
    yield untestable(
        "Figs 11a and 11d",
        "n∥ comes down to about 1 when the porosities differ widely",
        None,
        "The layers' properties are not in the text. With those of Figs 4 and 8, n∥ "
        f"rises to {extreme.n_parallel.max():.2f}, and it is n⊥ that falls, to "
        f"{extreme.n_perpendicular.min():.2f}.",
    )
    missing = "The porosities, entry heights and decay constants are not in the text."
    yield untestable("Fig 12", "Least n∥ at any height", "1.25", missing)
    yield untestable("Fig 12", "Greatest n⊥ at any height", "7", missing)
    yield untestable(
        "Fig 8",
        "Sw of the fine sand, at a height where that of the coarse is 0.10",
        "0.50",
        "The height, entry heights and decay constants are not in the text.",
    )
    ratios = [
        (rock.resistivity_index_perpendicular / rock.resistivity_index_parallel)[500]
        for rock in (even, extreme)
    ]
    yield untestable(
        "Fig 1a",
        "Oil cuts a dune sand's conductivity more across the bedding than along it",
        None,
        f"The layers are not described. At β = 0.5, I⊥/I∥ is {ratios[0]:.1f} for equal "
        f"porosities, but {ratios[1]:.2f} for 0.05 and 0.40.",
    )
    yield untestable(
        "Discussion",
        "Measurements on rocks support the predicted variation in n∥",
        None,
        "The measurements are cited but not printed.",
    )


def _laminates() -> Iterator[Claim]:
    yield from _porosity_exponent()
    yield from _saturation_exponent()


def _plug() -> Iterator[Claim]:
    where, coarse = "Appendix B", {"cells": 8}  # good to 0.005 in m, and quick
    rock = _rock(beta=0.1)
    disc = _tilted_m(rock, laminates.disc_conductivity, 30)
    rod = _tilted_m(rock, laminates.rod_conductivity, 30)
    square, long = _tilted_m(rock, plug.conductivity, 30, aspect=[1, 100], **coarse)
    case = "At β = 0.1 and 30°"
    yield holds(
        where,
        "σ∥cos²δ + σ⊥sin²δ is exact for a very long plug",
        abs(long - disc) < _SMALL,
        f"{case} it gives m = {disc:.2f}. A plug 100 diameters long gives {long:.2f}.",
    )
    yield holds(
        where,
        "End effects are small in a long plug",
        abs(long - rod) < _SMALL,
        f"{case}, the ends shift m by {rod - long:.3f} at 100 diameters. We read "
        f"“small” as under {_SMALL}.",
    )
    yield holds(
        where,
        "End effects matter in a plug as long as it is wide",
        abs(square - rod) > _SMALL,
        f"{case}, they shift m by {rod - square:.2f}.",
    )
    for beta, text in ((0.1, "2.2"), (0.9, "1.7")):
        yield about(
            "after Fig 7",
            f"m at β = {beta} and a tilt of 30°, in a plug 1.5 diameters long",
            text,
            _tilted_m(_rock(beta=beta), plug.conductivity, 30, aspect=1.5, **coarse),
            within=_SMALL,
            note=f"The paper calls its value approximate for such a plug. {_ROUNDED}",
        )
    rocks = _rock(beta=np.linspace(0.1, 0.9, 9))
    for statement, m in (
        ("by Appendix B's formula", _tilted_m(rocks, laminates.disc_conductivity, 10)),
        (
            "in a plug 1.5 diameters long",
            _tilted_m(rocks, plug.conductivity, 10, aspect=1.5, **coarse),
        ),
    ):
        shift = np.max(m - rocks.m_parallel)
        yield holds(
            "Fig B.3",
            f"A tilt of 10° has a negligible effect on m, {statement}",
            shift < _SMALL,
            f"m rises by up to {shift:.3f}. We read “negligible” as under {_SMALL}.",
        )


TOPICS = {"laminates": _laminates, "plug": _plug}

"""Lab 5: oil in disguise."""

from typing import Any

import numpy as np
import pandas as pd

from petro_models import archie, dual_water
from petro_models.labs._tasks import (
    Choice,
    Function,
    Number,
    Task,
    oil_for_water,
    percent,
)

_WATERS: dict[str, Any] = {"rw": 0.30, "rwb": 0.05}  # ohm·m, in the simulated well
#: Each sand's top and base in feet, total porosity, bound share and effective Sw.
_SANDS = {
    "A": (1020, 1050, 0.24, 0.04, 1.0),
    "B": (1070, 1090, 0.11, 0.06, 0.8),
    "C": (1110, 1140, 0.26, 0.35, 0.15),
    "D": (1160, 1190, 0.22, 0.45, 1.0),
}


def data() -> dict[str, Any]:
    """A simulated well: four sands in shale, with 3 % noise on the resistivity."""
    generator = np.random.default_rng(0)
    depth = pd.Index(np.arange(1000, 1210.5, 0.5), name="depth")
    log = pd.DataFrame({"phi": 0.14, "clay": 0.9, "swe": 1.0}, depth)
    for top, base, *rock in _SANDS.values():
        log.loc[top:base] = rock
    log["phi"] += generator.normal(0, 0.005, len(log))
    log["clay"] = (log.clay + generator.normal(0, 0.04, len(log))).clip(0, 1)
    log["phi_bound"] = log.clay * log.phi
    sw = log.clay + log.pop("swe") * (1 - log.clay)
    rt = dual_water.resistivity(sw, log.phi, phi_bound=log.phi_bound, **_WATERS)
    log["rt"] = rt * np.exp(generator.normal(0, 0.03, len(log)))
    log.attrs = {"title": "Simulated well", "depth_unit": "ft"}
    return {"log": log, "sands": {name: sand[:2] for name, sand in _SANDS.items()}}


def tasks(log: pd.DataFrame, sands: dict[str, tuple[int, int]]) -> dict[int, Task]:
    rock: dict[str, Any] = {"phi_bound": 0.06, "rw": 0.4, "rwb": 0.1}
    r0, half = (dual_water.resistivity(sw, 0.2, **rock) for sw in (1, 0.5))
    factor = archie.formation_factor(0.2)
    rwe = r0 / factor
    swe = dual_water.effective_saturation(0.5, 0.2, phi_bound=0.06)

    rt, phi, bound, rw, rwb, n = trial = np.array(
        [
            [8, 30, 14],
            [0.25, 0.18, 0.2],
            [0.05, 0.04, 0.02],
            [0.3, 0.5, 0.08],
            [0.08, 0.06, 0.3],
            [2, 2.6, 1.8],
        ]
    )
    waters = {"phi_bound": bound, "rw": rw, "rwb": rwb}
    sw = dual_water.water_saturation(rt, phi, **waters, n=n)
    wet = dual_water.resistivity(1, phi, **waters)
    floor = bound / phi
    first_guess = (floor + 1) / 2

    beds = pd.DataFrame({k: log.loc[a:b].median() for k, (a, b) in sands.items()}).T
    plain = archie.water_saturation(beds.rt, beds.phi, rw=_WATERS["rw"])
    total = dual_water.water_saturation(
        beds.rt, beds.phi, phi_bound=beds.phi_bound, **_WATERS
    )
    free = dual_water.effective_saturation(total, beds.phi, phi_bound=beds.phi_bound)
    best = free.idxmin()
    pair = np.array([*_WATERS.values()])

    return {
        1: Number(
            rwe,
            "Average the two conductivities, each by its share of the water.",
            {
                "That is the conductivity. Turn it over.": 1 / rwe,
                "Average conductivities, not resistivities.": np.average(
                    [0.4, 0.1], weights=[0.14, 0.06]
                ),
                "Take shares of the water, not of the whole rock.": rwe / 0.2,
                "x is not φne. Divide it by all the water.": (
                    1 / np.average([1 / 0.4, 1 / 0.1], weights=[0.94, 0.06])
                ),
            },
        ),
        2: Number(
            rwe / 0.4,
            "Ransom's a turns Rw into Rwe.",
            {"That is 1/a.": 0.4 / rwe},
        ),
        3: Number(
            half,
            "Find Rwe again, since oil has pushed out free water alone. Then find Rt.",
            {
                "You have kept the wet rock's Rwe. The mixture has changed.": r0 / 0.25,
                "That is Archie's answer, with no bound water.": (
                    archie.resistivity(0.5, 0.2, rw=0.4)
                ),
                "You have 1/F where F belongs.": half / factor**2,
                "You have left out Sw^n.": half * 0.25,
                "That is Rwe. One step remains.": half * 0.25 / factor,
            },
        ),
        4: Number(
            swe,
            "Divide the free water by the pore space that is not bound.",
            {
                **percent(swe),
                **oil_for_water(swe),
                "Divide by the effective porosity, not the total.": swe * 0.14 / 0.2,
            },
        ),
        5: Function(
            trial.tolist(),
            Number(
                sw,
                "Search from the bound-water floor up to 1 for the Sw that gives Rt.",
                {
                    **percent(sw),
                    "That is the effective saturation. Give the total.": (
                        dual_water.effective_saturation(sw, phi, phi_bound=bound)
                    ),
                    "That is your first guess. Is the return inside the loop?": (
                        first_guess
                    ),
                    "Your search runs to one end. It keeps the wrong half.": (
                        np.where(first_guess < sw, floor, 1)
                    ),
                    "Rwe must be worked out afresh for each trial Sw.": (
                        (wet / rt) ** (1 / n)
                    ),
                    "Use the n that the function is given, not 2.": (
                        dual_water.water_saturation(rt, phi, **waters)
                    ),
                },
            ),
        ),
        6: Number(
            pair,
            "Lay the curve on the wet beds, and read off its two ends.",
            {"Give Rw first.": pair[::-1], "Those are conductivities.": 1 / pair},
            tolerance=0.12,
        ),
        7: Choice(
            best,
            list(sands),
            "Work out the effective saturation of all four.",
            {"That is plain Archie's choice. Allow for the clay.": plain.idxmin()},
        ),
        8: Number(
            total[best],
            "Use that sand's median readings, your two waters and n = 2.",
            {
                **percent(total[best]),
                **oil_for_water(total[best]),
                "That is the effective saturation. Give the total.": free[best],
                "That is plain Archie's answer.": plain[best],
            },
            tolerance=0.1,
        ),
    }

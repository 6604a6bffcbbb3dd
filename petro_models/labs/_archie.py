"""Lab 1: which bed holds the oil?"""

from typing import Any

import numpy as np
import pandas as pd

from petro_models import archie, datasets, logs
from petro_models.labs._tasks import (
    Choice,
    Function,
    Number,
    Task,
    exponent_slips,
    oil_for_water,
    one_over_f,
    percent,
)

_BEDS = {"A": (2710, 2785), "B": (3659, 3662), "C": (3740, 3760)}  # ft


def data() -> dict[str, Any]:
    log = datasets.wellington()[["gr", "rt", "rhob"]].copy()
    grains = np.where(log.index < 3700, 2.65, 2.71)
    log["phi"] = logs.density_porosity(log.rhob, rho_matrix=grains)
    return {"log": log, "beds": dict(_BEDS)}


def tasks(log: pd.DataFrame, beds: dict[str, tuple[int, int]]) -> dict[int, Task]:
    water, sand = archie.plug_resistivity(np.r_[35, 150], length=0.2, diameter=0.04)
    factor, pores = sand / water, 1 - 156 / (np.pi * 2**2 * 20)
    m_sand = archie.cementation_exponent(factor, pores)

    rt, phi, rw, m, n = trial = np.array(
        [[20, 9, 55], [0.2, 0.3, 0.12], [0.05, 0.1, 0.03], [2, 1.8, 2.3], [2, 2.4, 1.7]]
    )
    sw = archie.water_saturation(rt, phi, rw=rw, m=m, n=n)

    samples = {name: log.loc[top:base] for name, (top, base) in beds.items()}
    wet, pay = samples["A"], samples["B"]
    rw_well = logs.apparent_water_resistivity(wet.rt, wet.phi).median()
    typical = pd.DataFrame({name: bed.median() for name, bed in samples.items()}).T
    sw_beds = archie.water_saturation(typical.rt, typical.phi, rw=rw_well)
    sw_pay = archie.water_saturation(pay.rt, pay.phi, rw=rw_well)
    step = np.diff(pay.index).mean()
    column = (pay.phi * (1 - sw_pay)).sum() * step

    return {
        1: Number(
            water,
            "Resistivity is resistance times area over length, all in metres.",
            {
                "That is in ohm·cm. Work in metres.": 100 * water,
                "Your length is in cm. Work in metres.": water / 100,
                "Your area is in cm². Work in metres.": 1e4 * water,
                "You have used the diameter as the radius.": 4 * water,
                "Area and length are the wrong way up.": 35**2 / water,
            },
        ),
        2: Number(
            factor,
            "Both readings are of the same tube, so its size cancels.",
            {**one_over_f(factor), "That is R0. Divide it by Rw.": sand},
        ),
        3: Number(
            m_sand,
            "The grains pushed out their own volume. Take logarithms of F = 1/φ^m.",
            {
                **exponent_slips(m_sand),
                "That is the porosity. Now use it to find m.": pores,
                "You have put the porosity in percent. Use a fraction.": (
                    -np.log(factor) / np.log(100 * pores)
                ),
                "The spilt water is the volume of the grains, not of the pores.": (
                    archie.cementation_exponent(factor, 1 - pores)
                ),
            },
        ),
        4: Function(
            trial.tolist(),
            Number(
                sw,
                "Solve Rt = Rw/(φ^m Sw^n) for Sw, and check your brackets.",
                {
                    **percent(sw),
                    **oil_for_water(sw),
                    "That is Sw to the power n. One step remains.": sw**n,
                    "Put brackets round the power: **(1 / n).": sw**n / n,
                    "Your ratio is upside down.": 1 / sw,
                    "Put brackets round all that you divide by.": sw * rt ** (2 / n),
                    "A square root is right only when n is 2.": sw ** (n / 2),
                    "You have 1/F where F belongs.": sw * phi ** (2 * m / n),
                    "You have swapped m and n.": (rw / rt / phi**n) ** (1 / m),
                    "Use the m and n that the function is given, not 2.": (
                        archie.water_saturation(rt, phi, rw=rw)
                    ),
                },
            ),
        ),
        5: Number(
            rw_well,
            "Put Sw = 1 in Archie's law and solve for Rw, at each depth of bed A.",
            {
                "That is the rock's resistivity, not the brine's.": wet.rt.median(),
                "You have multiplied by F. Divide by it.": (
                    (wet.rt / wet.phi**2).median()
                ),
                "That is the mean, which a few odd samples pull. Take the median.": (
                    (wet.rt * wet.phi**2).mean()
                ),
            },
            tolerance=0.02,
        ),
        6: Number(
            sw_beds.to_numpy(),
            "Use each bed's median Rt and φ, with your Rw, in the order A, B, C.",
            {
                **percent(sw_beds),
                "Those are Sw squared.": sw_beds**2,
                "That Rw is the tube's. Use the well's, from task 5.": (
                    sw_beds * np.sqrt(water / rw_well)
                ),
            },
            tolerance=0.03,
        ),
        7: Choice(
            sw_beds.idxmin(),
            list(beds),
            "Thick and porous is no use if the pores hold brine.",
            {"Oil is not the only thing that raises Rt.": typical.rt.idxmax()},
        ),
        8: Number(
            column,
            "Each sample stands for half a foot of rock. Add up the oil in each.",
            {
                "Samples are half a foot apart, not one foot.": column / step,
                "That is the column of water.": (pay.phi * sw_pay).sum() * step,
                "Oil fills a share of the pores, not of the whole rock.": (
                    (1 - sw_pay).sum() * step
                ),
            },
            tolerance=0.03,
        ),
    }

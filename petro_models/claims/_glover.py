"""Glover (2016): the factor a as a measure of laboratory error."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from petro_models import archie, brine, datasets, fitting, lab_errors
from petro_models.claims._claim import Claim, about, holds, number, untestable

# Each column of Table 2: its name, its printed mean and standard deviation, and half
# a unit in the last digit of its rows.
_SUMMARY = {
    "m_winsauer": ("m with a free", "2.0621", "0.4041", 5e-4),
    "a": ("a", "1.0813", "0.2753", 5e-5),
    "r_squared_winsauer": ("R² with a free", "0.7782", "0.1514", 5e-5),
    "m_archie": ("m with a = 1", "2.0718", "0.4373", 5e-4),
    "r_squared_archie": ("R² with a = 1", "0.7760", "0.1512", 5e-5),
    "m_plugs": ("the plugs' mean m", "2.076", "0.436", 5e-4),
    "m_plugs_sd": ("the plugs' spread in m", "0.149", "0.088", 5e-4),
}
_M = 2.1  # the true cementation exponent in Fig 8


def _table_2() -> Iterator[Claim]:
    table, where = datasets.glover_table_2(), "Table 2"
    yield number(where, "Plugs in the eleven reservoirs", "3562", table.plugs.sum())
    for column, (name, mean, spread, rounding) in _SUMMARY.items():
        for claim in (
            number(where, f"Mean of {name}", mean, table[column].mean()),
            number(where, f"Standard deviation of {name}", spread, table[column].std()),
        ):
            if rounding > 2 * claim.tolerance:
                note = "Held to three decimals, which is all that the rows give."
                claim = replace(claim, tolerance=rounding, note=note)
            yield claim
    yield untestable(
        "Fig 1 and Table 2",
        "Each reservoir's a, m and R² fit its plugs",
        None,
        "The plugs are confidential.",
    )
    p = stats.ttest_rel(table.m_winsauer, table.m_archie).pvalue
    yield holds(
        "section 3",
        "A statistical test cannot separate the mean m of the two laws",
        p > 0.05,
        f"A paired t test gives p = {p:.2f}.",
    )


def _figure_3() -> Iterator[Claim]:
    table, where = datasets.glover_table_2(), "Fig 3"
    in_m = 100 * (table.m_winsauer / table.m_archie - 1)
    in_fit = 100 * (table.r_squared_winsauer / table.r_squared_archie - 1)
    line = stats.linregress(table.a, in_m)
    parabola = np.polynomial.Polynomial.fit(table.a, in_fit, 2)
    explained = 1 - (in_fit - parabola(table.a)).var() / in_fit.var()

    yield holds(
        "section 2",
        "Freeing a raises R² in every reservoir",
        (in_fit > 0).all(),
        f"The least gain is {in_fit.min():.2f} %.",
    )
    yield holds(
        where,
        "The gain in R² is under 0.5 % in all reservoirs but one",
        (in_fit >= 0.5).sum() == 1,
        f"The greatest is {in_fit.max():.2f} %.",
    )
    yield number(where, "R² of the line for the change in m", "0.8005", line.rvalue**2)
    yield number(where, "R² of the parabola for the gain in R²", "0.9954", explained)
    yield about(
        where,
        "The a at which the gain in R² is least",
        "1",
        parabola.deriv().roots()[0],
        within=0.05,
        note="We read “centred on” as within 0.05.",
    )
    yield about(
        where,
        "Fall in m for a unit rise in a, %",
        "20",
        -line.slope,
        within=5,
        note="We read “about” as one significant digit.",
    )
    for name, text, row in (
        ("rise", "11", in_m.idxmax()),
        ("fall", "-11", in_m.idxmin()),
    ):
        note = "We read “approximately” as within 1."
        if pd.notna(table.doubtful[row]):
            note += f" It rests on the doubtful cell of row {table.reservoir[row]}."
        statement = f"Greatest {name} in m on freeing a, %"
        yield about(where, statement, text, in_m[row], within=1, note=note)


def _reserves() -> Iterator[Claim]:
    where, m = "section 3", 2.072
    sw = archie.water_saturation(500, 0.2, rw=1, m=m)
    for name, text, error in (("high", "20.13", 0.11), ("low", "-16.76", -0.11)):
        oil = 100 * lab_errors.hydrocarbon_change(error, sw, 0.2, m=m)
        water = 100 * lab_errors.saturation_change(error, sw, 0.2, m=m)
        note = f"The change in Sw is {water:+.2f} %.".replace("-", "−")
        statement = f"Change in hydrocarbon in place if m is 11 % too {name}, %"
        yield number(where, statement, text, oil, note)
    typical, tight = (
        -100 * lab_errors.hydrocarbon_change(0.11, sw, phi, m=m) for phi in (0.2, 0.1)
    )
    yield holds(
        where,
        "The error in reserves does not depend on porosity",
        abs(tight - typical) < 0.005,
        "Porosity cancels as a volume, which may be all that is meant, but not in "
        f"Archie's law. At one Sw, the loss is {typical:.1f} % at φ = 0.2 and "
        f"{tight:.1f} % at 0.1.",
    )


def _sources_of_error() -> Iterator[Claim]:
    for name, text, error in (("high", "1.21", 0.1), ("low", "0.81", -0.1)):
        a = lab_errors.a_from_porosity_error(error)
        yield number("eq 8", f"a if porosity is 10 % too {name}, with m = 2", text, a)
    a = lab_errors.a_from_brine_error(0.1)
    yield number("eq 11", "a if Rw is 10 % too high", "0.91", a)
    for statement, text in (
        ("Greatest gain in conductivity of very fresh brine in the pores, %", "100"),
        ("Greatest gain in conductivity of 0.1 S/m brine in the pores, %", "16"),
        ("Error in Rw for brine of 0.1 mol/L, %", "10"),
    ):
        missing = "The measurements on Boise sandstone are not in the text."
        yield untestable("Fig 6", statement, text, missing)

    where = "section 5.3"
    dilute, molal = (
        brine.conductivity(c, 25) / brine.conductivity(c, 20) for c in (1e-6, 1)
    )
    yield about(
        where,
        "Change in brine resistivity for each °C, %",
        "2.3",
        100 * np.log(dilute) / 5,
        within=0.05,
        note="Taken from 20 to 25 °C, to the printed digit. It is less in hot brine.",
    )
    statement = "Gain in conductivity from 20 to 25 °C in the {} brine, %"
    note = "We take the dilute limit, and the minus sign in the text to be a slip."
    yield number(
        where, statement.format("freshest"), "12.03", 100 * float(dilute - 1), note
    )
    missing = f"Its salinity is not given. 1 mol/kg gives {100 * (molal - 1):.2f}."
    yield untestable(where, statement.format("saltiest"), "12.34", missing)
    a = lab_errors.a_from_brine_error(1 / dilute - 1)
    note = "From eq 10, with Sen and Goode's brine."
    yield number(
        where, "a if the plug is at 20 °C and the brine at 25", "1.25", a, note
    )


def _figure_8() -> Iterator[Claim]:
    def plug_m(phi: float, reported: float) -> float:
        return archie.cementation_exponent(archie.formation_factor(phi, m=_M), reported)

    for phi, m, a, digit in ((0.005, "3.02", "30", 1), (0.3, "0.32", "1.14", 0.01)):
        case = f"at φ = {phi}, if porosity is 0.02 too high"
        yield number("Fig 8a", f"A plug's m {case}", m, plug_m(phi, phi + 0.02))
        yield about(
            "Fig 8a",
            f"A plug's a {case}",
            a,
            lab_errors.a_from_porosity_offset(0.02, phi, m=_M),
            within=digit,
            note="We read “approaching” as one unit in the last digit.",
        )
    where, case = "Fig 8b", "if porosity is 20 % too high"
    low, high = (plug_m(phi, 1.2 * phi) for phi in (0.005, 0.3))
    missing = (
        "The porosity is not given. The printed value is the limit at φ = 0. At 0.005, "
        f"where Fig 8a begins, m is {low:.2f}."
    )
    yield untestable(where, f"A plug's m at low porosity, {case}", "2.1", missing)
    yield number(where, f"A plug's m at φ = 0.3, {case}", "2.47", high)
    a = lab_errors.a_from_porosity_error(0.2, m=_M)
    yield number(where, f"Every plug's a, {case}", "1.466", a)


def _compensation() -> Iterator[Claim]:
    phi = np.linspace(0.05, 0.30, 40)
    true = pd.DataFrame(
        {"phi": phi, "formation_factor": archie.formation_factor(phi, m=_M)}
    )
    # Every plug twice, once too high and once too low, is noise with a mean of zero.
    both = (-1, 1)
    cases: dict[str, list[dict[str, Any]]] = {
        "porosity 20 % too high": [{"porosity_error": 0.2}],
        "Rw 10 % too high": [{"brine_error": 0.1}],
        "brine 5 °C too warm": [{"temperature_error": 5}],
        "those three errors together": [
            {"porosity_error": 0.2, "brine_error": 0.1, "temperature_error": 5}
        ],
        "porosity 0.02 too high": [{"porosity_offset": 0.02}],
        "scatter of 10 % in F": [{"brine_error": np.expm1(0.1 * s)} for s in both],
        "scatter of 0.005 in porosity": [{"porosity_offset": 0.005 * s} for s in both],
        "scatter of 0.015 in porosity": [{"porosity_offset": 0.015 * s} for s in both],
    }
    for name, errors in cases.items():
        reported = pd.concat([lab_errors.with_errors(true, **e) for e in errors])
        m = fitting.fit(reported, "winsauer").params["m"]
        statement = f"Eq 2 gives back the true m despite {name}"
        note = "On simulated plugs with φ from 0.05 to 0.30."
        yield number("Discussion", statement, "2.1", m, note)


def _reservoirs() -> Iterator[Claim]:
    yield from _table_2()
    yield from _figure_3()
    yield from _reserves()


def _errors() -> Iterator[Claim]:
    yield from _sources_of_error()
    yield from _figure_8()
    yield from _compensation()


TOPICS = {"reservoirs": _reservoirs, "errors": _errors}

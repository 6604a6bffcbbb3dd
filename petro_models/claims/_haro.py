"""Haro: the Archie-Haro equation."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import optimize, stats

from petro_models import archie, datasets, haro
from petro_models.claims._claim import Claim, holds, number, untestable

_EXAMPLES = "Section “Examples”"


def _r_squared(measured: object, calculated: object) -> float:
    return float(stats.pearsonr(measured, calculated).statistic ** 2)


def _unity(where: str, statement: str, recomputed: float, note: str = "") -> Claim:
    """A value that the paper says is exactly 1, held to the two decimals of its R²."""
    return Claim(where, statement, "1", 1.0, float(recomputed), 0.005, note)


def _best_zeta(core: pd.DataFrame) -> float:
    """The one ζ that best fits ln I, each plug having its own δ as Haro gives it."""
    rows = core[np.isfinite(core.resistivity_index)]

    def ssr(zeta: float) -> float:
        fitted = haro.resistivity_index(rows.sw, zeta=zeta)
        return float((np.log(rows.resistivity_index / fitted) ** 2).sum())

    return float(optimize.minimize_scalar(ssr, bounds=(0, 89), method="bounded").x)


def _limits() -> Iterator[Claim]:
    where, nearly_all = "Section “Theory and Method”", 1 - 1e-6
    yield _unity(
        where,
        "a as porosity approaches 100%",
        haro.coefficient(
            haro.plug_delta(archie.formation_factor(nearly_all), nearly_all)
        ),
        "δ must open to 180° with the porosity: "
        f"at a fixed 88°, a stays at {haro.coefficient(88):.2f}.",
    )
    epsilon = haro.saturation_angle(1.0, zeta=haro.EXAMPLE_WELL["zeta"])
    yield _unity(where, "b at Sw = 100%", haro.coefficient(epsilon))
    yield number(
        _EXAMPLES,
        "δ of a straight fracture, degrees",
        "180",
        haro.plug_delta(archie.formation_factor(0.02, m=1), 0.02),
    )


def _cores() -> Iterator[Claim]:
    core, where = datasets.nacatoch(), _EXAMPLES
    phi, factor = core.phi, core.formation_factor
    delta, square = haro.plug_delta(factor, phi), archie.formation_factor(phi)
    yield number(
        where,
        "R² between measured F and Archie's law with a = 1 and m = 2",
        "0.89",
        _r_squared(factor, square),
        "Archie's data is here the Nacatoch plugs of Kennedy's Table H.1. The text "
        "does not say which m it used.",
    )
    own_m = archie.formation_factor(phi, m=archie.cementation_exponent(factor, phi))
    yield _unity(
        where,
        "R² with δ found plug by plug",
        _r_squared(factor, haro.formation_factor(phi, delta=delta)),
        "It could be nothing else. Archie's law with m found plug by plug has "
        f"{_r_squared(factor, own_m):.6f}.",
    )
    yield number(
        where,
        "Mean δ on Archie's data, degrees",
        "102",
        delta.mean(),
        "We read the paper's figure as such a mean. Ours has a standard error of "
        f"{delta.sem():.1f}, and Haro's reading of Archie's graph need not be "
        "Kennedy's.",
    )
    yield untestable(
        where,
        "Spread of δ on Archie's data, degrees",
        "17",
        "The text does not define its ±. Our standard deviation is "
        f"{delta.std():.1f}, and half our range is "
        f"{(delta.max() - delta.min()) / 2:.1f}.",
    )
    equivalent = haro.plug_delta(square, phi)
    yield holds(
        where,
        "Archie's a = 1 and m = 2 amount to a δ within 102° ± 17",
        equivalent.between(102 - 17, 102 + 17).all(),
        f"From {equivalent.min():.1f}° to {equivalent.max():.1f}° at these porosities.",
    )
    bias, poor = np.log(factor / square), phi < phi.median()
    yield holds(
        where,
        "On its own data, Archie's law is optimistic in poor rock, pessimistic in good",
        bias[poor].mean() > 0 > bias[~poor].mean(),
        f"Mean ln(F measured / F calculated) is {bias[poor].mean():.3f} ± "
        f"{bias[poor].sem():.3f} in the less porous half, and "
        f"{bias[~poor].mean():.3f} ± {bias[~poor].sem():.3f} in the rest: no clear "
        "bias either way.".replace(" -", " −"),
    )
    plug = datasets.drained_plug().query("sw < 1")
    zeta = haro.plug_zeta(plug.resistivity_index, plug.sw)
    yield _unity(
        where,
        "R² with ε found reading by reading",
        _r_squared(plug.resistivity_index, haro.resistivity_index(plug.sw, zeta=zeta)),
        f"On a textbook's drained plug, where it takes a ζ from {zeta.min():.0f}° to "
        f"{zeta.max():.0f}°.",
    )
    yield untestable(
        "Summary",
        "The saturations are verified on Hamada's cores",
        None,
        "The comparison is in Haro's 2010 paper, which we have not seen.",
    )
    yield untestable(
        "Summary",
        "A dipole sonic log can measure m, and dielectric with resistivity logs n",
        None,
        "The text gives neither the relations nor any data.",
    )


def _grains() -> Iterator[Claim]:
    core, where = datasets.simulated_sandstone(), _EXAMPLES
    plugs = core.drop_duplicates("plug")
    delta = haro.plug_delta(plugs.formation_factor, plugs.phi)
    yield holds(
        where,
        "δ falls as a rock is cemented",
        stats.linregress(plugs.phi, delta, alternative="greater").pvalue < 0.05,
        f"In the simulated sandstone, from {delta.max():.0f}° to {delta.min():.0f}°.",
    )
    study = datasets.simulated_study().query("copies == 1 and phi > 0.1 and sw >= 0.3")
    grids = study.groupby(["wetting", "size"])
    coarse, middle, fine = (
        _best_zeta(grids.get_group(("water", size))) for size in (96, 128, 192)
    )
    yield untestable(
        where,
        "ζ is from 45° to 50° for round grains",
        None,
        "No such core is printed, and our simulated spheres have not converged: ever "
        f"finer grids give {coarse:.0f}°, {middle:.0f}° and {fine:.0f}°.",
    )
    oil_wet = _best_zeta(grids.get_group(("oil", 192)))
    yield holds(
        where,
        "ζ rises above 50° in oil-wet rock",
        oil_wet > max(fine, 50),
        f"{oil_wet:.0f}° for the simulated spheres, from the readings that conduct, "
        f"against {fine:.0f}° when water-wet.",
    )
    yield untestable(
        where,
        "ζ is lower for elongated grains, and δ for poor sorting or isolated vugs",
        None,
        "It needs cores with those textures described, and none is printed.",
    )


def _well() -> Iterator[Claim]:
    missing = "The well's logs and core saturations are not printed."
    for statement, printed in (
        ("Rw of the cored well, ohm·m", "1"),
        ("Rw that Archie's law needs to match the core, ohm·m", "0.5"),
        ("δ that matches the core, degrees", "88"),
        ("ζ that matches the core, degrees", "35"),
        ("Archie-Haro matches the core better than Archie's law", None),
    ):
        yield untestable("Fig 3", statement, printed, missing)


TOPICS = {"limits": _limits, "cores": _cores, "grains": _grains, "well": _well}

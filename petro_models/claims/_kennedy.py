"""Kennedy (2007): the pseudo-percolation threshold theory."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from petro_models import datasets, fitting, percolation
from petro_models.claims import _kennedy_saturation
from petro_models.claims._claim import Claim, about, holds, number


def _nacatoch() -> Iterator[Claim]:
    core, where = datasets.nacatoch(), "Section “Comparing PPTT to A-W”"
    archie, threshold, pptt = (
        fitting.fit(core, model, space="conductivity")
        for model in ("archie", "threshold", "pptt")
    )
    square = fitting.ssr(core, "archie", space="conductivity", m=2)
    printed = fitting.ssr(core, "pptt", space="conductivity", **percolation.NACATOCH)

    yield number(where, "SSR of Archie's law with m = 2", "0.015234", square)
    yield number(where, "SSR of eq 8 at the printed vertex", "0.015020", printed)
    yield number(where, "SSR of Archie's law at its best m", "0.015220", archie.ssr)
    for place, statement, text, fit, name in (
        (where, "Best m, with a = 1", "1.995", archie, "m"),
        ("after eq 7", "Best threshold φθ in eq 4", "-0.002", threshold, "phi_min"),
        (where, "Best φmin in eq 8", "0.0075", pptt, "phi_min"),
        (where, "Best σmin/σw in eq 8", "0.004", pptt, "sigma_min"),
    ):
        note = f"Our standard error is {fit.stderr[name]:.2g}."
        yield number(place, statement, text, fit.params[name], note)
    yield holds(
        where,
        "Eq 8 at the printed vertex has a smaller SSR than m = 2",
        printed < square,
        f"{printed:.6f} against {square:.6f}.",
    )
    yield holds(
        where,
        "Eq 8 at its best has a smaller SSR than the best m with a = 1",
        pptt.ssr < archie.ssr,
        f"{pptt.ssr:.6f} against {archie.ssr:.6f}, with one more parameter.",
    )
    yield holds(
        "Fig 6",
        "The Nacatoch vertex lies above the axis, so there is no threshold",
        pptt.params["sigma_min"] > 0,
        f"σmin/σw is {pptt.params['sigma_min']:.3f} when fitted in conductivity.",
    )
    yield number(
        where,
        "σ₀/σw left at zero porosity, at the printed vertex",
        "0.004",
        float(percolation.quadratic_coefficients(**percolation.NACATOCH)[2]),
    )

    roots = np.roots(np.polyfit(core.phi, 1 / core.formation_factor, 2))
    crossings = roots[np.isreal(roots) & (roots.real < core.phi.min())].real
    crossing = crossings.max() if crossings.size else np.nan
    yield holds(
        "Fig 4",
        "A free quadratic meets the porosity axis above zero",
        crossing > 0,
        f"It meets it at {crossing:.3f}.",
    )
    efficiency = percolation.efficiency(core.formation_factor, core.phi)
    line = stats.linregress(core.phi, efficiency)
    for statement, text, value, error in (
        ("Slope a₀ of efficiency against φ", "1", line.slope, line.stderr),
        (
            "Intercept b₀ of efficiency against φ",
            "0",
            line.intercept,
            line.intercept_stderr,
        ),
    ):
        note = "We read “about” as two standard errors of the Nacatoch line."
        yield about("eq 5.a", statement, text, value, within=2 * error, note=note)
    yield about(
        "after eq 7",
        "Smallest Nacatoch porosity",
        "0.10",
        core.phi.min(),
        within=0.05,
        note="We read “approximately” as one significant digit.",
    )


def _worked_values() -> Iterator[Claim]:
    where, phi = "after eq 7", 0.10
    ap, bp, cp = percolation.quadratic_coefficients(-0.002)
    yield number(where, "ap φ² at φ = 0.1, φθ = −0.002", "0.00996", float(ap * phi**2))
    yield number(where, "bp φ at φ = 0.1, φθ = −0.002", "0.0003984", float(bp * phi))
    yield number(where, "cp/φ at φ = 0.1, φθ = −0.002", "0.0000398", float(cp / phi))
    yield number(
        where,
        "The constant term as a percentage of the quadratic one",
        "0.4",
        float(100 * cp / (ap * phi**2)),
        "The printed value sets cp/φ against ap φ². Like for like the term is smaller "
        "still, which helps the argument.",
    )

    porosities, thresholds = np.linspace(0.1, 0.4, 61), np.linspace(-0.05, 0.05, 20)
    m = percolation.cementation_exponent(porosities, phi_min=thresholds[:, None])
    yield holds(
        "Fig 5",
        "m is below 2 for a negative threshold and above 2 for a positive one",
        (np.sign(m - 2) == np.sign(thresholds[:, None])).all(),
        "Checked for φ from 0.1 to 0.4 and thresholds within ± 0.05.",
    )
    close = porosities[(np.abs(m - 2) <= 0.2).all(axis=0)].min()
    yield about(
        "Fig 5",
        "The m farthest from 2, for φ above 0.1 and thresholds within ± 0.05",
        "2",
        m.flat[np.abs(m - 2).argmax()],
        within=0.2,
        note=f"We read “almost constant” as 10 %, which holds from φ = {close:.2f} up.",
    )

    for packing, text, cell in (  # the volume that each unit-diameter sphere occupies
        ("cubic", "0.48", 1.0),
        ("orthorhombic", "0.40", np.sqrt(3) / 2),
        ("hexagonal close", "0.26", 1 / np.sqrt(2)),
    ):
        statement = f"Porosity of spheres in {packing} packing"
        yield number("Appendix B", statement, text, 1 - np.pi / 6 / cell)


def _porosity() -> Iterator[Claim]:
    yield from _nacatoch()
    yield from _worked_values()


TOPICS = {
    "porosity": _porosity,
    "saturation": _kennedy_saturation.saturation,
    "winsauer": _kennedy_saturation.winsauer,
    "hamada": _kennedy_saturation.hamada,
}

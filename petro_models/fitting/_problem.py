"""One least-squares problem: its residuals, its minimum and its covariance."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from petro_models._inputs import Array
from petro_models.fitting._models import PARAMETERS, Model
from petro_models.fitting._rows import Rows

#: How each space sees a conductivity σ/σw.
SPACES: dict[str, Callable[[Array], Array]] = {
    "log": lambda sigma: -np.log(sigma),
    "conductivity": lambda sigma: sigma,
    "resistivity": lambda sigma: 1 / sigma,
}

#: Each loss, as SciPy names it: the number of standard deviations at which it stops
#: trusting a residual (set for 95 % efficiency on normal errors), then ρ(z), where z
#: is the squared residual in those units.
LOSSES: dict[str, tuple[float, Callable[[Array], Array]]] = {
    "linear": (1.0, lambda z: z),
    "soft_l1": (1.287, lambda z: 2 * z / (np.sqrt(1 + z) + 1)),
    "huber": (1.345, lambda z: np.where(z <= 1, z, 2 * np.sqrt(z) - 1)),
    "cauchy": (2.385, np.log1p),
}

_STARTS = 8  # for every model alike
_MAD_TO_SD = 1.4826
_INSULATOR = 1e-12  # stands in for zero during a search, so that a residual is finite


class NotConvergedError(ValueError, RuntimeError):
    """The search for the best parameters did not settle."""


@dataclass(frozen=True)
class Problem:
    """Fit the parameters ``names`` of a model to some rows."""

    model: Model
    names: tuple[str, ...]
    rows: Rows
    space: str
    loss: str = "linear"
    scale: float = 1.0

    @property
    def bounds(self) -> Array:
        return np.array([PARAMETERS[name][1:3] for name in self.names]).T

    def residuals(self, x: Array, floor: float = _INSULATOR) -> Array:
        """Measured less predicted, in this problem's space."""
        params = self.model.complete(dict(zip(self.names, x, strict=True)))
        rows, view = self.rows, SPACES[self.space]
        with np.errstate(all="ignore"):
            sigma = self.model.conductivity(rows.sw, rows.phi, params, checked=False)
            return view(rows.conductivity) - view(np.maximum(sigma, floor))

    def _objective(self, x: Array) -> Array:
        """Residuals whose squares add up to the loss."""
        r = self.residuals(x)
        if self.loss == "linear":
            return r
        with np.errstate(all="ignore"):
            return np.copysign(np.sqrt(LOSSES[self.loss][1]((r / self.scale) ** 2)), r)

    def descend(self, start: Array) -> Array:
        """The minimum nearest to ``start``."""
        low, high = self.bounds
        # MINPACK is ten times as fast as the bounded search, and usually stays inside.
        if ((low < start) & (start < high)).all() and len(self.rows) >= len(start):
            with np.errstate(all="ignore"):
                x, *_, status = optimize.leastsq(
                    self._objective, start, full_output=True, ftol=1e-13, xtol=1e-11
                )
            inside = ((low < x) & (x < high)).all()
            if status in (1, 2, 3, 4) and inside and np.isfinite(self.cost(x)):
                return x
        with np.errstate(all="ignore"):
            found = optimize.least_squares(
                self._objective,
                start,
                bounds=(low, high),
                x_scale="jac",
                ftol=1e-10,
                gtol=None,
                max_nfev=2000,
            )
        if not found.success:
            raise NotConvergedError(
                f"The {self.model.title} fit did not converge: {found.message}"
            )
        return found.x

    def cost(self, x: Array) -> float:
        return float(np.sum(self._objective(x) ** 2))

    def search(self) -> Array:
        """The best of the minima reached from a fixed spread of starting points."""
        centre, _, _, spread = np.array([PARAMETERS[name] for name in self.names]).T
        offsets = np.random.default_rng(0).uniform(-0.9, 0.9, (_STARTS, len(centre)))
        offsets[0] = 0
        minima = []
        for start in centre + spread * offsets:
            try:
                minima.append(self.descend(start))
            except ValueError as error:
                failure = error
        if not minima:
            raise NotConvergedError(
                f"The {self.model.title} fit did not converge from any of {_STARTS} "
                "starting points. Check the table's units, or try a simpler model."
            ) from failure
        return min(minima, key=self.cost)

    def made_robust(self, loss: str, x: Array) -> tuple["Problem", Array]:
        """Refit with a robust loss, until its scale agrees with its own residuals."""
        problem = self
        least = 1e-9 * float(np.abs(SPACES[self.space](self.rows.conductivity)).max())
        for _ in range(200):
            spread = _MAD_TO_SD * float(np.median(np.abs(problem.residuals(x))))
            scale = max(LOSSES[loss][0] * spread, least, 1e-300)
            if problem.loss == loss:
                if abs(scale - problem.scale) < 1e-4 * scale:
                    return problem, x
                scale = np.sqrt(scale * problem.scale)  # half a step cannot seesaw
            problem = replace(problem, loss=loss, scale=scale)
            x = problem.descend(x)
        raise NotConvergedError(f"The scale of the {loss} loss did not converge")

    def covariance(self, x: Array) -> Array:
        """From the curvature at the minimum; infinite along a flat direction."""
        steps = np.diag(1e-6 * np.maximum(np.abs(x), 0.01))
        slopes = [self.residuals(x + h) - self.residuals(x - h) for h in steps]
        jacobian = np.transpose(slopes) / (2 * steps.diagonal())
        vague = np.array([PARAMETERS[name].vague for name in self.names])
        _, strengths, directions = np.linalg.svd(jacobian * vague, full_matrices=False)
        firm = strengths > 1e-7 * strengths[0]
        reach = directions[firm].T / strengths[firm] * vague[:, None]
        covariance = self._variance(x) * reach @ reach.T
        loose = np.flatnonzero((np.abs(directions[~firm]) > 1e-4).any(axis=0))
        covariance[loose, loose] = np.inf
        return covariance

    def _variance(self, x: Array) -> float:
        """Huber's mean ψ² / (mean ψ′)², which for least squares is SSR/(N − p)."""
        r = self.residuals(x)
        freedom = len(r) - len(x)
        if self.loss == "linear":
            return float(r @ r) / freedom
        u, h = r / self.scale, 1e-3
        less, here, more = (LOSSES[self.loss][1]((u + d) ** 2) / 2 for d in (-h, 0, h))
        psi, slope = (more - less) / (2 * h), (more - 2 * here + less) / h**2
        return float(self.scale**2 * (psi @ psi) / freedom / slope.mean() ** 2)

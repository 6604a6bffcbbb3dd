"""Newton's method for a block of samples at once, as the implicit models use it."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from petro_models._inputs import Array, Values, warn

#: Takes x and the coefficients, and gives the residual over its slope.
Step: TypeAlias = Callable[..., Any]

#: The least ln Sw that a search visits. Its exponential still fits single precision.
LOG_DRY = -69.0

#: What a root is good to. The search aims five times closer.
ACCURACY = 1e-10
_ERROR = ACCURACY / 5
_ROUGH_STEPS = 3
_MOST_STEPS = 100


def newton(
    step: Step,
    start: Values,
    coefficients: tuple[Values, ...],
    *,
    low: Values,
    high: Values,
    curvature: Values,
) -> Array:
    """The root of a monotonic equation, or NaN and a warning where none is reached.

    The first steps are taken in single precision, at half the cost. One in double
    precision then finishes the work and measures the error, which after a move d is
    at most ``curvature`` × d², if ``curvature`` bounds f″/2f′. The few samples that
    fail that test carry on alone, so no sample's answer depends on its neighbours.

    The equation is evaluated only from ``low`` to ``high``. The last step is free to
    leave that range, which tells the caller that the root lies outside it.
    """
    x, least, most, *rough = map(np.float32, (start, low, high, *coefficients))
    for _ in range(_ROUGH_STEPS):
        x = _clip(x, least, most)
        x = x - step(x, *rough)

    inputs = (low, high, curvature, *coefficients)
    root, settled = _refine(step, np.float64(x), *inputs)
    if settled.all():
        return root

    shape, root = np.shape(root), np.ravel(root)
    left = np.flatnonzero(~settled)
    missing = np.zeros(left.shape, dtype=bool)
    for value in _take(inputs, left):
        missing |= np.isnan(value)
    left = left[~missing]
    # Single precision may have overflowed.
    root[left] = np.where(np.isnan(root[left]), *_take((start, root), left))
    for _ in range(_MOST_STEPS):
        if not left.size:
            break
        root[left], settled = _refine(step, root[left], *_take(inputs, left))
        left = left[~settled]
    if left.size:
        root[left] = np.nan
        warn(f"The solver did not converge for {left.size} samples, which give NaN.")
    return root.reshape(shape)


def _refine(
    step: Step, x: Any, low: Values, high: Values, curvature: Values, *coefficients: Any
) -> tuple[Any, Any]:
    """One step, and whether it was small enough to be the last."""
    x = _clip(x, low, high)
    root = x - step(x, *coefficients)
    return root, (_clip(root, low, high) - x) ** 2 <= _ERROR / curvature


def _clip(x: Any, low: Any, high: Any) -> Any:
    return np.minimum(np.maximum(x, low), high)


def _take(values: tuple[Any, ...], samples: Any) -> list[Any]:
    return [value[samples] if np.ndim(value) else value for value in values]

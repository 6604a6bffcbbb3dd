"""The input rules that every model shares: checking, broadcasting and pandas.

A *parameter* is a number the user chose, so an impossible one is an error. A
*measurement* comes from a laboratory or a log, where a few bad values are normal:
they become NaN, with one warning, and only a majority of them is an error.
"""

import functools
import inspect
import math
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, ParamSpec, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Values: TypeAlias = float | Array  # lists and pandas Series are welcome too
Outside: TypeAlias = Literal["clip", "nan"]

_P = ParamSpec("_P")
# Samples at a time: few enough that a model's temporaries stay in cache, and just
# under the 256 kB at which NumPy starts to inspect the call stack to reuse them.
_BLOCK = 32_000
_ROUND_OFF = 1e-12


@dataclass(frozen=True)
class Range:
    """The values a quantity may take. ``ends`` is "[]", "[)", "(]" or "()"."""

    low: float
    high: float
    ends: str = "[]"

    def excludes(self, x: Any) -> Any:
        """True where x is impossible. NaN is missing, which is not impossible."""
        below = x < self.low if self.ends[0] == "[" else x <= self.low
        above = x > self.high if self.ends[1] == "]" else x >= self.high
        return below | above

    def holds_all(self, x: Array) -> bool:
        """Whether every value is possible and none is NaN, without a temporary."""
        if x.size == 0:
            return True
        least = most = float(x.min() if x.ndim else x)  # NaN, if any value is
        if x.ndim and self.excludes(math.inf):
            most = float(x.max())
        return least <= most and not (self.excludes(least) or self.excludes(most))

    def __str__(self) -> str:
        return f"{self.ends[0]}{self.low:g}, {self.high:g}{self.ends[1]}"


FRACTION = Range(0, 1)
POSITIVE = Range(0, np.inf, "()")
FINITE = Range(-np.inf, np.inf, "()")
RESISTIVE = Range(0, np.inf, "(]")  # an insulator is possible, a superconductor is not
_ANY = Range(-np.inf, np.inf)

MEASUREMENTS = {
    "phi": FRACTION,
    "sw": FRACTION,
    "rt": RESISTIVE,
    "formation_factor": RESISTIVE,
    "resistivity_index": RESISTIVE,
}
PARAMETERS = {"rw": POSITIVE, "m": POSITIVE, "n": POSITIVE, "a": POSITIVE}
#: A measurement that is part of another, and so is impossible where it exceeds it.
_PART_OF = {"phi_bound": "phi"}


def warn(message: str) -> None:
    """Warn, and point at the first line outside this package."""
    package, level, frame = str(Path(__file__).parent), 2, sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, UserWarning, stacklevel=level)


def as_array(name: str, value: Any) -> Array:
    """``value`` as floats, with NaN for whatever pandas or a mask marks missing."""
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        if hasattr(value, "to_numpy") and hasattr(value, "isna"):
            value = value.to_numpy(dtype=float, na_value=np.nan)
        elif isinstance(value, np.ma.MaskedArray):
            value = np.ma.filled(value.astype(float), np.nan)
        return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be a real number or an array of them, not {value!r:.60}"
        ) from None


def choose(name: str, value: Any, choices: Any) -> None:
    """Raise unless ``value`` is one of the named choices."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name} = {value!r} is not known: choose from {listed}")


def parameter(name: str, value: Any, allowed: Range) -> Array:
    """``value`` as an array, or an error if any of it is impossible."""
    x = as_array(name, value)
    if not allowed.holds_all(x) and (bad := allowed.excludes(x)).any():
        raise ValueError(
            f"{name} = {x[bad][0]:g} is outside its allowed range {allowed}"
        )
    return x


def impossible(
    measured: Mapping[str, Array], ranges: Mapping[str, Range] = MEASUREMENTS
) -> dict[str, NDArray[np.bool_]]:
    """Masks of the impossible values, for each measurement that has any.

    Warns once for them all, or raises if most of one measurement is impossible.
    """
    masks, found = {}, []
    for name, x in measured.items():
        allowed = ranges[name]
        if allowed.holds_all(x) or not (bad := allowed.excludes(x)).any():
            continue
        count, present = np.count_nonzero(bad), x.size - np.count_nonzero(np.isnan(x))
        if count > present / 2:
            typical = float(np.percentile(x[bad], 50, method="nearest"))
            what = f"{count} of {present} values of {name} (such as {typical:g}) are"
            raise ValueError(
                f"{f'{name} = {typical:g} is' if x.size == 1 else what} outside the "
                f"allowed range {allowed}.{_likely_cause(typical, allowed)}"
            )
        masks[name] = bad
        found.append(f"{count} of {x.size} values of {name} outside {allowed}")
    for name, whole, bad in _excesses(measured):
        usable = ~(np.isnan(measured[name]) | np.isnan(measured[whole]))
        usable &= ~(masks.get(name, np.False_) | masks.get(whole, np.False_))
        count, present = np.count_nonzero(bad & usable), np.count_nonzero(usable)
        if count > present / 2:
            x, limit = (
                np.broadcast_to(measured[k], bad.shape)[bad & usable][0]
                for k in (name, whole)
            )
            where = f" So do {count} of {present} values." if count > 1 else ""
            raise ValueError(
                f"{name} = {x:g} exceeds {whole} = {limit:g}, of which it is a part."
                f"{where} Give both as fractions of the whole rock."
            )
        if count:
            masks[name] = masks.get(name, np.False_) | bad
            found.append(f"{count} of {bad.size} values of {name} above {whole}")
    if found:
        warn(f"Impossible measurements give NaN: {'; '.join(found)}.")
    return masks


def _excesses(measured: Mapping[str, Any]) -> Iterator[tuple[str, str, Any]]:
    """Each part that exceeds its whole anywhere: the two names, and where."""
    for name, whole in _PART_OF.items():
        if name in measured and whole in measured:
            bad = measured[name] > measured[whole]
            if bad.any():  # a part worked out from its whole may be a rounding over
                bad = measured[name] > measured[whole] + _ROUND_OFF
                if bad.any():
                    yield name, whole, bad


def _likely_cause(typical: float, allowed: Range) -> str:
    if typical <= -99 or typical >= 999:
        return " That looks like a null value: replace it with NaN."
    if allowed.high == 1 and 1 < typical <= 110:
        return " That looks like percent: divide by 100 to get a fraction."
    return " Check the units, and replace any null value with NaN."


def clip(x: Any, low: Any, high: Any) -> Any:
    """``np.clip``, by whichever route is quicker for these bounds."""
    if isinstance(low, np.ndarray) and low.ndim:
        x, low = np.maximum(x, low), -np.inf
    if isinstance(high, np.ndarray) and high.ndim:
        x = np.minimum(x, high)
        return x if low == -np.inf else clip(x, low, np.inf)
    return np.asanyarray(x).clip(low, high)


def confine(
    sw: Values, low: Values, high: Values, outside: Outside, slack: float = _ROUND_OFF
) -> Array:
    """Apply the ``outside`` rule to saturations more than ``slack`` out of range."""
    choose("outside", outside, ("clip", "nan"))
    inside = clip(sw, low, high)
    if outside == "nan":
        return np.where(np.abs(inside - sw) <= slack, inside, np.nan)
    return inside


def elementwise(
    *, measurements: Mapping[str, Range] | None = None, **parameters: Range
) -> Callable[[Callable[_P, Any]], Callable[_P, Any]]:
    """Give an equation the input rules, so that its body is only the physics.

    Each argument is checked against the range listed under its name, here or in
    ``MEASUREMENTS`` and ``PARAMETERS``; any other argument passes through. The
    equation sees NumPy scalars and one-dimensional blocks of equal length, which it
    must not change, with floating-point warnings off.
    """
    chosen = PARAMETERS | parameters
    ranges = {**MEASUREMENTS, **(measurements or {})}
    measured = {name: r for name, r in ranges.items() if name not in parameters}

    def decorate(equation: Callable[_P, Any]) -> Callable[_P, Any]:
        signature = inspect.signature(equation)

        @functools.wraps(equation)
        def checked(*args: _P.args, **kwargs: _P.kwargs) -> Any:
            bound = signature.bind(*args, **kwargs)
            bound.apply_defaults()
            given = bound.arguments
            arrays = {k: as_array(k, v) for k, v in given.items() if k in measured}
            for name in given:
                if name in chosen and name not in arrays:
                    arrays[name] = parameter(name, given[name], chosen[name])
            result = _evaluate(equation, given, arrays, measured)
            return _like_inputs(result, given)

        return checked

    return decorate


def bare(checked: Callable[..., Any]) -> Callable[..., Any]:
    """The equation inside an ``elementwise`` function, for inputs already checked."""
    return inspect.unwrap(checked)


def _evaluate(
    equation: Callable[..., Any],
    given: dict[str, Any],
    arrays: dict[str, Array],
    measured: Mapping[str, Range],
) -> Array:
    """Run an equation block by block, with NaN wherever an input is not usable."""
    try:
        shape = np.broadcast_shapes(*(x.shape for x in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{k} {x.shape}" for k, x in arrays.items() if x.ndim)
        raise ValueError(f"These shapes do not broadcast together: {shapes}") from None

    varying = [k for k, x in arrays.items() if x.ndim] or list(arrays)[:1]
    fixed = {k: x[()] for k, x in arrays.items() if k not in varying}
    measurements = {k: x for k, x in arrays.items() if k in measured}
    impossible({k: x for k, x in measurements.items() if k in fixed}, measured)
    if math.prod(shape) > _BLOCK:
        # Until it has freed something this large, glibc hands each block's temporaries
        # back to the system, and fetching them again costs more than the arithmetic.
        np.empty(16 * _BLOCK)
    result, reported = np.empty(shape), False
    constants = given | fixed
    blocks = np.nditer(
        [*(arrays[k] for k in varying), result],
        flags=["external_loop", "buffered", "zerosize_ok"],
        op_flags=[*[["readonly"]] * len(varying), ["writeonly"]],  # type: ignore[list-item]
        buffersize=_BLOCK,
    )
    with blocks, np.errstate(all="ignore"):
        for *inputs, out in blocks:
            block = constants | dict(zip(varying, inputs, strict=True))
            suspect = [
                (name, allowed.excludes(block[name]))
                for name in varying
                if not (allowed := measured.get(name, _ANY)).holds_all(block[name])
            ]
            suspect += [(k, bad) for k, _, bad in _excesses(block) if k in measured]
            for name, bad in suspect:
                if bad.any():
                    block[name] = np.where(bad, np.nan, block[name])
                    if not reported:
                        impossible(measurements, measured)
                        reported = True
            out[...] = equation(**block)
            # Arithmetic alone would let some NaN through: 1 ** nan is 1.
            for name, _ in suspect:
                np.copyto(out, np.nan, where=np.isnan(block[name]))
    if any(np.isnan(x) for x in fixed.values()):
        result[...] = np.nan
    return result


def _like_inputs(result: Array, given: Mapping[str, Any]) -> Any:
    """A float for floats, a Series for a Series, and otherwise an array."""
    pandas = sys.modules.get("pandas")
    series = {k: v for k, v in given.items() if pandas and isinstance(v, pandas.Series)}
    if pandas and series:
        first, *others = series
        index = series[first].index
        for name in others:
            if not series[name].index.equals(index):
                raise ValueError(
                    f"{first} and {name} are Series with different indexes: align "
                    "them first, so that no sample is paired with the wrong one"
                )
        if result.shape == index.shape:
            return pandas.Series(result, index=index, copy=False)
    return float(result) if result.ndim == 0 else result

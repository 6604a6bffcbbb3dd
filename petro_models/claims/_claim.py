"""A claim: what a paper prints, what we get, and the verdict that follows."""

import math
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Claim:
    """One row of the scorecard. Make it with the functions below."""

    where: str
    statement: str
    printed_text: str
    printed: float
    recomputed: float
    tolerance: float
    note: str = ""
    missing: bool = False

    @property
    def verdict(self) -> str:
        if self.missing:
            return "untestable"
        # A value exactly half a digit off may be rounded either way.
        close = abs(self.recomputed - self.printed) <= self.tolerance * (1 + 1e-9)
        return "reproduced" if close else "differs"


def number(
    where: str, statement: str, printed: str, recomputed: float, note: str = ""
) -> Claim:
    """A printed number, held to half a unit in its last digit."""
    half_digit = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)
    value = float(printed)
    return Claim(where, statement, printed, value, float(recomputed), half_digit, note)


def about(
    where: str,
    statement: str,
    printed: str,
    recomputed: float,
    *,
    within: float,
    note: str,
) -> Claim:
    """A number the paper calls approximate. The note says why ``within`` is fair."""
    text, value = f"≈ {printed}", float(printed)
    return Claim(where, statement, text, value, float(recomputed), within, note)


def holds(where: str, statement: str, true: bool, note: str) -> Claim:
    """A statement with no number, scored 1 if true. The note gives the evidence."""
    return Claim(where, statement, "yes", 1.0, float(bool(true)), 0.0, note)


def untestable(where: str, statement: str, printed: str | None, missing: str) -> Claim:
    """A number (or, with None, a statement) that needs something we do not have."""
    text, value = ("yes", 1.0) if printed is None else (printed, float(printed))
    return Claim(where, statement, text, value, math.nan, math.nan, missing, True)

"""The names and units that laboratories and logging companies use."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

_T = TypeVar("_T")


def _each(*groups: tuple[str, _T]) -> dict[str, _T]:
    return {word: value for words, value in groups for word in words.split()}


#: For each kind of quantity, its units, each with the power of ten that converts it.
UNITS = {
    "fraction": _each(
        ("fraction frac fract fr dec decp decimal v/v vol/vol", 0),
        ("m3/m3 ft3/ft3 cfcf cf/cf cc/cc fracpv", 0),
        ("% percent percentage pct pc perc pu su %pv %bv vol% %vol lpu spu dpu", -2),
    ),
    "resistivity": _each(
        ("ohmm ohm/m ohmm2/m ohmmeter ohmmetre ohmmeters omm", 0),
        ("ohmcm", -2),
        ("kohmm", 3),
    ),
    "conductivity": _each(
        ("s/m mho/m mhos/m", 0),
        ("ms/m mmho/m mmhos/m mmho mmhos mmh/m mmo/m", -3),
        ("ms/cm mmho/cm", -1),
    ),
    "density": _each(
        ("g/cm3 g/cc g/c3 gm/cc gr/cc gcc gcm3 g/ml gm/cm3", 0),
        ("kg/m3 k/m3 kgm3", -3),
    ),
}
DEPTH_UNITS = _each(("ft f feet foot", "ft"), ("m meter meters metre metres", "m"))
_OTHER_UNITS = "api gapi ohm ohms ratio unitless dimensionless none psi ppm in mv"
_ALL_UNITS = {*DEPTH_UNITS, *_OTHER_UNITS.split()}.union(*UNITS.values())
#: Units that no porosity, saturation, density or resistivity has.
_FOREIGN_UNITS = re.compile(
    r"cp[sm]|c/s|counts?(/s(ec)?)?|cnts?|[gn]?api(n|u|units?)?|deg|mins?|sec|mv|us/ft?"
)
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_LONGEST_NAME = 120


def _folded(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).casefold()
    return re.sub("[φø∅ɸф]", "phi", text).replace("ω", "ohm")


def unit_key(unit: str) -> str:
    """One spelling for a unit: "Ω·m", "OHM.M" and "(ohm-m)" are all "ohmm"."""
    return re.sub(r"[\s.·⋅∙*^_()\[\]-]", "", _folded(unit))


def is_unit(text: str) -> bool:
    """Whether this text is a unit that the readers know."""
    return unit_key(text) in _ALL_UNITS


def is_foreign(unit: str) -> bool:
    """Whether a unit shows a column to be something else, as counts a second do."""
    return bool(_FOREIGN_UNITS.fullmatch(unit_key(unit)))


def same_unit(first: str, second: str) -> bool:
    """Whether two known units mean the same, as "%" and "p.u." do."""
    one, other = unit_key(first), unit_key(second)
    same = all(powers.get(one) == powers.get(other) for powers in UNITS.values())
    return same and DEPTH_UNITS.get(one) == DEPTH_UNITS.get(other)


def split_heading(heading: str) -> tuple[list[str], str]:
    """The words of a heading, and its unit: "He porosity (%)" has two, and "%"."""
    heading = heading[:_LONGEST_NAME]
    remarks = _BRACKETS.findall(heading)
    name = _BRACKETS.sub(" ", heading).strip()
    parts = [part for remark in remarks for part in (remark, *remark.split(","))]
    unit = next(filter(is_unit, parts), "")
    if not unit and "%" in heading:
        unit = "%"
        name = re.sub(r"( in)? *%.*", "", name) or name
    for gap in () if unit else re.finditer(r"(?: in)?[\s,_/.:]+", name):
        if gap.start() and is_unit(tail := name[gap.end() :]):
            name, unit = name[: gap.start()], tail
            break
    words = re.findall(r"[^\W_]+|#", _folded(name))
    return words, (unit or next(iter(remarks), "")).strip()


@dataclass(frozen=True)
class Quantity:
    """What a column may be called. Earlier names win; "|" joins names of one rank."""

    title: str
    names: str
    kind: str = ""

    def ranks(self) -> dict[str, int]:
        groups = enumerate(self.names.split())
        return {name: rank for rank, group in groups for name in group.split("|")}


_POROSITY = "porosity|phi|por|poro|porosite|porosité|porosität|porosidad|porosidade"
_NOT_ITSELF = re.compile(
    r"err(or)?|sd|std|stdev|uncertainty|log|log10|ln|exponent|type|method|class|"
    r"cutoff|diff(erence)?|squared|sw|min|bound|flag|qc|corr(ection)?|l10|shallow"
)
_NOT_VALUES = {"log10", "ln", "error", "err", "sd", "std"}  # in place of a unit
# I may be a current, f a frequency, and F a temperature.
_NOT_RATIOS = {"a", "ma", "amp", "amps", "hz", "khz", "deg", "°", "log"}
_OTHER_FLUID = re.compile(r"(?!.*(brine|water)).*\b(oil|gas|air|hg|mercury)\b")
#: Added to the rank of a log's mnemonic that has a suffix.
SUFFIXED = 100
_CONDITION = re.compile("[0-9]|(at|ambient|overburden)$")
_STEMS = {"rt", "ild", "lld", "phit", "phie", "dphi", "gr", "rhob", "nphi", "tnph"}

CORE = {
    "plug": Quantity(
        "plug name",
        "plug|plugid|plugno|plugnr|plugnumber|plugname|plug#|coreplug "
        "sample|sampleid|sampleno|samplenr|samplenumber|samplename|sample#|specimen "
        "id|name core|coreid|coreno no|nr|number|#",
    ),
    "phi": Quantity(
        "porosity", f"{_POROSITY}|phit|phie|phihe|cpor|hepor|porhe", "fraction"
    ),
    "formation_factor": Quantity(
        "formation factor",
        "formationfactor|f|ff|frf|fr|formationresistivityfactor|formfactor|"
        "resistivityfactor|r0rw|rorw",
    ),
    "sw": Quantity(
        "water saturation",
        "sw|watersaturation|brinesaturation|saturation|watersat|swt",
        "fraction",
    ),
    "resistivity_index": Quantity(
        "resistivity index",
        "resistivityindex|ri|i|ir|fri|resindex|formationresistivityindex|rtr0|rtro",
    ),
    "r0": Quantity(
        "R0", "r0|ro|saturatedresistivity|brinesaturatedresistivity", "resistivity"
    ),
    "rt": Quantity("Rt", "rt|trueresistivity", "resistivity"),
    "rw": Quantity("Rw", "rw|brineresistivity|waterresistivity", "resistivity"),
}

CONDUCTIVITY_CURVES = "ct cild cond cid cidp ct90 c90 conductivity"
LOG = {
    "depth": Quantity("depth", "depth|dept md|measureddepth|depthmd tdep dep tvd"),
    "rt": Quantity(
        "deep resistivity",
        "rt trueresistivity deepresistivity resistivity rdep rdeep resd resdeep rd "
        "rt90 at90 aht90 af90 ahf90 ao90 aho90 m2r9 ild rild idph lld rlld hlld rla5 "
        f"rll res {CONDUCTIVITY_CURVES}",
        "resistivity",
    ),
    "phi": Quantity(
        "porosity",
        "phi porosity por phit tpor totalporosity phie effectiveporosity phix xphi "
        "pxnd phind dphi phid dpor dphz densityporosity sphi phis spor sonicporosity",
        "fraction",
    ),
    "gr": Quantity("gamma ray", "gr gammaray gamma grc ecgr gredtc hgr sgr gam cgr"),
    "rhob": Quantity(
        "bulk density", "rhob bulkdensity density rhoz zden den dens", "density"
    ),
    "nphi": Quantity(
        "neutron porosity",
        "nphi neutronporosity tnph npor phin cnc cnl cnls neu neutron",
        "fraction",
    ),
}


class Vocabulary:
    """Recognises headings as the quantities of a core table, or of a log."""

    def __init__(self, quantities: Mapping[str, Quantity]) -> None:
        self.quantities = quantities
        self._names = {
            name: (key, rank)
            for key, quantity in quantities.items()
            for name, rank in quantity.ranks().items()
        }

    def recognise(self, heading: str, unit: str = "") -> tuple[str, int] | None:
        """The quantity that a heading names and the name's rank, or None."""
        words, in_heading = split_heading(heading)
        found, remark = self._lookup(words), unit_key(unit or in_heading)
        if not found or remark in _NOT_VALUES:
            return None
        if found[0] in ("formation_factor", "resistivity_index"):
            return None if remark in _NOT_RATIOS or heading[:1] == "°" else found
        if words == ["saturation"] and _OTHER_FLUID.match(_folded(f"{heading} {unit}")):
            return None
        return found

    def _lookup(self, words: list[str]) -> tuple[str, int] | None:
        if found := self._names.get("".join(words)) or self._repeats_itself(words):
            return found
        if not 1 < len(words) <= 8 or any(map(_NOT_ITSELF.fullmatch, words[1:])):
            return None
        if words[0] in ("ambient", "overburden", "stress", "stressed"):
            return self._lookup(words[1:])
        is_log = self.quantities is LOG
        demoted = SUFFIXED * is_log  # in a core table, any two porosities are a tie
        for cut, word in enumerate(words):  # "F at 800 psi", "RT_2" or "DPHI_LIM"
            if _CONDITION.match(word) or (is_log and cut == 1 and words[0] in _STEMS):
                found = self._names.get("".join(words[:cut]))
                if found and found[0] != "plug":
                    return found[0], found[1] + demoted
        if _NOT_ITSELF.fullmatch(words[0]) or words[0] in ("1", "grain"):
            return None
        if set(words) & set(_POROSITY.split("|")):  # "Helium porosity"
            return "nphi" if is_log and "neutron" in words else "phi", 2 * demoted
        return None

    def _repeats_itself(self, words: list[str]) -> tuple[str, int] | None:
        """A name beside its own symbol, as in "Formation factor, F"."""
        for cut in range(1, min(len(words), 6)):
            left, right = (
                self._names.get("".join(w)) for w in (words[:cut], words[cut:])
            )
            if left and right and left[0] == right[0]:
                return left
        return None

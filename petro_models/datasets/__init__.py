"""The book's data, as pandas tables.

Each is a CSV file in this folder, which opens with comment lines that give its
``title``, ``source``, ``units`` and ``terms``. A table carries those in ``attrs``.
"""

import io
from itertools import takewhile
from pathlib import Path

import pandas as pd

from petro_models import archie

__all__ = [
    "MissingTableError",
    "drained_plug",
    "glover_table_1",
    "glover_table_2",
    "hamada",
    "nacatoch",
    "provenance",
    "simulated_sandstone",
    "wellington",
    "winsauer",
]

_FOLDER = Path(__file__).parent


class MissingTableError(FileNotFoundError):
    """A published table that this package does not have."""


def _load(name: str) -> pd.DataFrame:
    lines = (_FOLDER / f"{name}.csv").read_text(encoding="utf-8-sig").splitlines()
    notes = list(takewhile(lambda line: line.startswith("#"), lines))
    table = pd.read_csv(io.StringIO("\n".join(lines[len(notes) :])))
    pairs = (line.lstrip("# ").partition(": ") for line in notes)
    table.attrs = {key: text for key, _, text in pairs}
    return table


def provenance() -> pd.DataFrame:
    """A row for each CSV file here: its title, size, source, units and terms."""
    tables = {path.name: _load(path.stem) for path in sorted(_FOLDER.glob("*.csv"))}
    rows = [{"file": k, "rows": len(t), **t.attrs} for k, t in tables.items()]
    return pd.DataFrame(rows).set_index("file")


def nacatoch() -> pd.DataFrame:
    """Archie's Nacatoch sandstone, from Table H.1 of Kennedy (2007): a core table.

    The column ``uncertain`` marks the four points that Kennedy doubted.
    """
    return _load("nacatoch")


def drained_plug() -> pd.DataFrame:
    """One sandstone plug at ten saturations, from Tiab and Donaldson's Table 4.6.

    ``rt``, ``formation_factor`` and ``resistivity_index`` are worked out from the
    printed resistances. There is no ``phi``: the porosity was not measured.
    """
    plug = _load("drained_plug")
    size = {"length": plug.length, "diameter": plug.diameter}
    plug["rt"] = archie.plug_resistivity(plug.resistance, **size)
    r0 = plug.rt[plug.sw == 1].item()
    return plug.assign(formation_factor=r0 / plug.rw, resistivity_index=plug.rt / r0)


def simulated_sandstone() -> pd.DataFrame:
    """A core table of simulated, water-wet plugs, from :mod:`.simulation.pores`."""
    return _load("simulated_sandstone")


def glover_table_1() -> pd.DataFrame:
    """Table 1 of Glover (2016) as printed: typical ranges of a and m."""
    return _load("glover_table_1")


def glover_table_2() -> pd.DataFrame:
    """Table 2 of Glover (2016) as printed, with its doubtful cells marked."""
    return _load("glover_table_2")


def wellington() -> pd.DataFrame:
    """Two intervals of the Wellington KGS 1-32 well, Kansas, indexed by depth in feet.

    The source of this material is the Kansas Geological Survey website at
    http://www.kgs.ku.edu/. All Rights Reserved.
    """
    log = _load("wellington").set_index("depth")
    log.attrs["depth_unit"] = "ft"
    return log

"""Tables out, as CSV or LAS that the readers read back the same."""

import io
import os
import re
from pathlib import Path
from typing import Any

import lasio
import numpy as np
import pandas as pd

from petro_models.readers._cells import FORMULA, distinct
from petro_models.readers._log import CURVE_UNITS

_NULL = -999.25


def write_csv(table: pd.DataFrame, target: Any) -> None:
    """Write a core table or a log as CSV, in UTF-8, with every digit kept.

    Units go in the headings. Text that a spreadsheet would run as a formula gets an
    apostrophe in front, which the readers take off again.

    Parameters
    ----------
    table
        A core table, or a log indexed by depth.
    target
        An open file, or a path where no file exists: nothing is ever overwritten.
    """
    units = _units(table)
    flat = table.reset_index() if any(table.index.names) else table.copy()
    flat = flat.apply(
        lambda column: (
            column
            if pd.api.types.is_numeric_dtype(column)
            else column.map(_guarded, na_action="ignore")
        )
    )
    flat.columns = [
        _guarded(f"{name} ({units[name]})" if units.get(name) else name)
        for name in flat
    ]
    # The byte-order mark is how Excel tells UTF-8.
    _save("\ufeff" + flat.to_csv(index=False, lineterminator="\r\n"), target)


def write_las(log: pd.DataFrame, target: Any) -> None:
    """Write a log as unwrapped LAS 2.0, with every digit kept.

    A mnemonic cannot hold spaces, dots or colons, so those become underscores.

    Parameters
    ----------
    log
        A table indexed by depth, with any units in ``attrs`` as :func:`read_log`
        leaves them.
    target
        An open file, or a path where no file exists: nothing is ever overwritten.
    """
    units = _units(log)
    numeric = pd.api.types.is_numeric_dtype
    if log.index.name != "depth" or not numeric(log.index) or log.index.hasnans:
        raise ValueError('A LAS file needs a table indexed by numbers named "depth"')
    if not len(log):
        raise ValueError("A LAS file needs at least one row, and this log has none")
    depth = log.index.to_numpy(float)
    las = lasio.LASFile()
    las.well["NULL"].value = _NULL
    las.well["WELL"].value = " ".join(
        log.attrs.get("well", "").replace(":", " ").split()
    )
    for item in ("STRT", "STOP", "STEP"):
        las.well[item].unit = ""  # lasio would otherwise assume metres
    del las.version["DLM"]  # which belongs to LAS 3.0

    mnemonics = distinct(["DEPT", *map(_mnemonic, log.columns)])
    curves = [("depth", pd.Series(depth)), *log.items()]
    for mnemonic, (name, curve) in zip(mnemonics, curves, strict=True):
        if numeric(curve):
            values = curve.to_numpy(float, na_value=np.nan).astype(object)
        else:
            quoted = curve.astype(object).map(_quoted, na_action="ignore")
            values = quoted.to_numpy(object, na_value=np.nan)
        las.append_curve(
            mnemonic, values, unit=re.sub(r"[\s:]", "", units.get(name, ""))
        )

    steps = np.diff(depth)
    even = steps.size and np.allclose(steps, steps[0], rtol=1e-6, atol=0)
    ends = {
        "STRT": depth[0],
        "STOP": depth[-1],
        "STEP": f"{steps[0] if even else 0:.8g}",
    }
    text = io.StringIO()
    las.write(text, version=2.0, wrap=False, fmt="%s", len_numeric_field=12, **ends)
    _save(text.getvalue(), target)


def _units(table: pd.DataFrame) -> dict[Any, str]:
    if not isinstance(table, pd.DataFrame):
        raise ValueError(f"Give a pandas DataFrame first, not {type(table).__name__}")
    if table.index.name != "depth":
        return {"phi": "fraction", "sw": "fraction"}
    saturations = {name: "V/V" for name in table if re.match("sw(_|$)", str(name))}
    return {
        **saturations,
        **CURVE_UNITS,
        **table.attrs.get("curve_units", {}),
        "depth": table.attrs.get("depth_unit", ""),
    }


def _guarded(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def _mnemonic(name: object) -> str:
    if name in CURVE_UNITS:
        return str(name).upper()
    return re.sub(r"^[#~]|[\s.:]+", "_", str(name))


def _quoted(value: object) -> str:
    return '"' + " ".join(str(value).replace('"', "'").split()) + '"'


def _save(text: str, target: Any) -> None:
    if not isinstance(target, str | os.PathLike):
        if not hasattr(target, "write"):
            raise ValueError(
                f"target must be a path or an open file, not {target!r:.60}"
            )
        target.write(text if isinstance(target, io.TextIOBase) else text.encode())
        return
    path, data = Path(target).expanduser(), text.encode()
    if path.suffix.lower() in (".xls", ".xlsx"):
        raise ValueError(
            f"An export is text, not a workbook: do not name it {path.name}"
        )
    try:
        file = path.open("xb")
    except FileExistsError:
        raise FileExistsError(
            f"{path} exists, and an export never overwrites a file. Choose a new name."
        ) from None
    try:
        with file:
            file.write(data)
    except OSError:  # half a file would pass for a whole one
        path.unlink()
        raise

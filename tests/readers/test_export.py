"""Exports read back the same, overwrite nothing, and keep names as text."""

import csv
import io

import lasio
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from petro_models import archie, datasets, plots
from petro_models.readers import read_core, read_log, write_csv, write_las

both_writers = pytest.mark.parametrize("write", [write_csv, write_las])


@pytest.fixture
def log():
    log = datasets.wellington()[["rt", "gr", "rhob", "nphi", "pe"]].iloc[::40].copy()
    log["sw_archie"] = archie.water_saturation(log.rt, log.nphi, rw=0.03, outside="nan")
    log["zone"] = np.where(log.index < 3600, "=upper sand", "lower, chert")
    return log


@both_writers
def test_a_log_reads_back_exactly(write, log, tmp_path):
    assert log.sw_archie.isna().any()
    write(log, tmp_path / "out")
    back = read_log(tmp_path / "out")
    assert_frame_equal(back, log, check_exact=True)
    assert back.attrs["depth_unit"] == "ft"
    assert back.attrs["curve_units"]["sw_archie"] == "V/V"


def test_lasio_reads_the_export(log):
    write_las(log.drop(columns="zone"), text := io.StringIO())
    las = lasio.read(text.getvalue())
    np.testing.assert_array_equal(las["SW_ARCHIE"], log.sw_archie)
    assert (las.well["STRT"].value, las.well["STOP"].value) == (2500, log.index[-1])
    assert (las.well["STEP"].value, las.index_unit) == (0, "FT")  # there is a gap


def test_even_sampling_gives_a_step_and_no_unit_is_invented():
    log = pd.DataFrame({"rt": [1.0, 2, 3]}, pd.Index([0, 0.1524, 0.3048], name="depth"))
    write_las(log, text := io.StringIO())
    assert lasio.read(text.getvalue()).well["STEP"].value == 0.1524
    assert read_log(text).attrs["depth_unit"] == ""


def test_a_core_reads_back_exactly():
    write_csv(datasets.nacatoch(), file := io.BytesIO())
    assert_frame_equal(read_core(file), datasets.nacatoch(), check_exact=True)


@both_writers
def test_the_input_is_never_overwritten(write, log, tmp_path):
    write_las(log, path := tmp_path / "well.las")
    before = path.read_bytes()
    (link := tmp_path / "link.las").hardlink_to(path)
    for target in (path, str(path), link):
        with pytest.raises(FileExistsError, match="never overwrites"):
            write(read_log(path), target)
    assert path.read_bytes() == before


def test_a_name_is_never_a_formula_or_maths():
    names = ["=1+1", "+A1", "-2", "@SUM(A1)", "'=x", r"$\frac$"]
    core = pd.DataFrame({"plug": names, "phi": 0.2, "formation_factor": 25.0})
    write_csv(core.assign(**{"=heading": -1.5}), text := io.StringIO())
    header, *rows = csv.reader(io.StringIO(text.getvalue()))
    assert not any(cell[0] in "=+-@" for cell in [*header, *(row[0] for row in rows)])
    assert rows[0][-1] == "-1.5"
    back = read_core({"name": r"$\oops$.csv", "content": text.getvalue().encode()})
    assert back.plug.tolist() == names
    ax = plots.core(back)
    ax.legend()
    ax.figure.canvas.draw()  # which fails if the file's name is taken for maths


def test_awkward_mnemonics_are_made_legal(log):
    write_las(log[["rt"]].assign(**{"a.b c": 1.0, "~x:": 2.0}), file := io.BytesIO())
    assert list(read_log(file)) == ["rt", "a_b_c", "_x_"]


def test_what_is_not_a_log_leaves_no_file(tmp_path):
    with pytest.raises(ValueError, match='named "depth"'):
        write_las(datasets.nacatoch(), tmp_path / "out.las")
    assert not list(tmp_path.iterdir())

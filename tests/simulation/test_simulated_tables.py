"""The shipped simulated tables are what their command makes."""

import importlib.util
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from petro_models import datasets
from petro_models.simulation import pores

READINGS = ["phi", "formation_factor", "sw", "resistivity_index"]


@pytest.fixture
def tool():
    path = Path(__file__).parents[2] / "tools" / "simulate_sandstone.py"
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_the_core_table_has_enough_plugs_steps_and_packs():
    core = datasets.simulated_sandstone()
    plugs = core.groupby("plug")
    assert len(plugs) >= 12
    assert plugs.sw.nunique().min() >= 6
    assert core.pack.nunique() >= 3
    assert np.isfinite(core[READINGS]).all(axis=None)
    assert (plugs[["phi", "formation_factor"]].nunique() == 1).all(axis=None)
    assert (plugs[["sw", "resistivity_index"]].first() == 1).all(axis=None)


def test_every_table_and_plug_is_called_simulated():
    core, study = datasets.simulated_sandstone(), datasets.simulated_study()
    for table in (core, study, datasets.simulated_thresholds()):
        assert "Simulated" in table.attrs["title"]
        assert "python tools/simulate_sandstone.py" in table.attrs["source"]
    assert pd.concat([core.plug, study.plug]).str.contains("simulated").all()


def test_no_reading_beats_straight_tubes_or_gains_by_losing_brine():
    study = datasets.simulated_study()
    resistivity = study.formation_factor * study.resistivity_index
    assert (resistivity > 1 / (study.phi * study.sw)).all()
    for _, plug in study.groupby(["plug", "size", "wetting", "copies"]):
        assert plug.sw.is_monotonic_decreasing
        assert plug.resistivity_index.is_monotonic_increasing


def test_rows_of_the_core_table_come_out_again():
    shipped = datasets.simulated_sandstone().query("plug == 'simulated 01'").head(2)
    rock = pores.cement(pores.pack(192, seed=1), 0.11)
    again = pores.measure(rock, shipped.sw, progress=False)
    np.testing.assert_allclose(again[READINGS], shipped[READINGS], rtol=1e-4)


@pytest.mark.parametrize(
    ("plug", "size", "wetting", "copies"),
    [
        ("simulated 14", 64, "water", 1),
        ("simulated 08", 64, "oil", 1),
        ("simulated 03", 64, "water", 2),
        ("simulated tight 3-5", 96, "water", 1),
        ("simulated tight 4-1", 64, "water", 1),
    ],
)
def test_rows_of_the_study_come_out_again(tool, plug, size, wetting, copies):
    key = {"plug": plug, "size": size, "wetting": wetting, "copies": copies}
    (run,) = (r for r in tool.further_runs() if key.items() <= r._asdict().items())
    study = datasets.simulated_study()
    shipped = study[(study[list(key)] == pd.Series(key)).all(axis=1)]
    columns = [*READINGS, "phi_connected"]
    np.testing.assert_allclose(tool.measure(run)[columns], shipped[columns], rtol=1e-4)


def test_thresholds_come_out_again():
    shipped = datasets.simulated_thresholds().query("size == 64")
    again = [pores.threshold(pores.pack(64, seed=seed)) for seed in shipped.pack]
    assert len(again) == 4
    np.testing.assert_allclose(again, shipped.threshold, rtol=1e-5)


def test_the_core_table_is_the_finest_drained_grid_of_the_study(tool):
    finest = datasets.simulated_study().query(
        "size == 192 and wetting == 'water' and phi > 0.1"
    )
    expected = tool.core_table(finest).reset_index(drop=True)
    pd.testing.assert_frame_equal(datasets.simulated_sandstone(), expected)


def test_the_command_writes_all_three_tables(tool, tmp_path, monkeypatch):
    def small(size):
        return [tool.Run("simulated 01", 1, 0.3, size, (1, 0.7))]

    small_study = {"PACKS": (1,), "GRIDS": (32, 28), "CHECK_GRID": 36, "plugs": small}
    for name, value in small_study.items():
        monkeypatch.setattr(tool, name, value)
    monkeypatch.setattr("sys.argv", ["simulate", "--folder", str(tmp_path / "new")])
    tool.main()
    for name in ("simulated_sandstone", "simulated_study", "simulated_thresholds"):
        path, shipped = tmp_path / "new" / f"{name}.csv", getattr(datasets, name)()
        written = pd.read_csv(path, skiprows=4)
        assert list(written) == list(shipped)
        assert len(written) > 1
        notes = [f"# {key}: {text}" for key, text in shipped.attrs.items()]
        assert path.read_text(encoding="utf-8").splitlines()[:4] == notes

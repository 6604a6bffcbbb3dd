"""Make every simulated table in petro_models/datasets.

    python tools/simulate_sandstone.py [--folder FOLDER]

It takes about a quarter of an hour on one core, and 4 GB. Nothing is random but
the packs, which are seeded, so a second run writes the same tables.
"""

import argparse
import functools
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

from petro_models import datasets
from petro_models.simulation import pores

PACKS = (1, 2, 3, 4)  # seeds
GRIDS = (192, 128, 96, 64)  # voxels along an edge; the core table is from the first
CHECK_GRID = 288  # too costly for more than thresholds and two plugs full of brine
POROSITIES = np.linspace(0.11, 0.35, 16).round(3)  # dealt to the packs in turn
TIGHT_POROSITIES = (0.03, 0.04, 0.05, 0.06, 0.08)  # every pack has each
SATURATIONS = (1, 0.85, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2)
LEAST_CORE_SW = 0.3

SOURCE = (
    "Simulated, not measured, by the command python tools/simulate_sandstone.py. Four "
    "random packs of 100 equal spheres were evenly cemented"
)
TERMS = "Part of this package, under its MIT licence. Call it simulated wherever used."
UNITS = (
    "phi (total porosity) and sw are fractions, formation_factor is R0/Rw and "
    "resistivity_index is Rt/R0. pack is the seed of the pack."
)
NOTES = {
    "simulated_sandstone": (
        "Simulated sandstone",
        f"{SOURCE}, drained as water-wet rock with no films, and solved on {GRIDS[0]}³ "
        f"voxels. Each plug is drained to Sw = {LEAST_CORE_SW}, or to its last step "
        "that conducts. The grid makes F too high, most of all at low porosity.",
        UNITS,
    ),
    "simulated_study": (
        "Simulated sandstone on several grids",
        f"{SOURCE}, drained and solved on each grid, with tight and oil-wet plugs too.",
        f"{UNITS} size is the voxels along an edge of the pack, and copies the packs "
        "along an edge of the sample. phi_connected is joined to both electrodes. inf "
        "means that no current flows.",
    ),
    "simulated_thresholds": (
        "Simulated sandstone: percolation thresholds",
        f"{SOURCE}, on each grid, until the last path between the electrodes closed.",
        "threshold is a total porosity, as a fraction. pack is the seed of the pack, "
        "and size the voxels along its edge.",
    ),
}


class Run(NamedTuple):
    """One plug on one grid."""

    plug: str
    pack: int
    phi: float
    size: int
    sw: tuple[float, ...] = SATURATIONS
    wetting: Literal["water", "oil"] = "water"
    copies: int = 1


def plugs(size: int) -> list[Run]:
    """The core table's plugs, in rising order of porosity."""
    return [
        Run(f"simulated {i + 1:02}", PACKS[i % len(PACKS)], phi, size)
        for i, phi in enumerate(POROSITIES.tolist())
    ]


def further_runs() -> list[Run]:
    """What the study adds to the core table."""
    runs = [run for size in GRIDS[1:] for run in plugs(size)]
    for size in GRIDS:
        runs += [run._replace(wetting="oil") for run in plugs(size)[6:10]]
        runs += [
            Run(f"simulated tight {pack}-{i + 1}", pack, phi, size, (1,))
            for pack in PACKS
            for i, phi in enumerate(TIGHT_POROSITIES)
        ]
    runs += [run._replace(sw=(1, 0.7), copies=2) for run in plugs(GRIDS[-1])]
    return runs + [run._replace(sw=(1,)) for run in plugs(CHECK_GRID)[0:6:5]]


@functools.lru_cache(maxsize=1)
def sand(size: int, pack: int) -> pores.Rock:
    return pores.pack(size, seed=pack)


def measure(run: Run) -> pd.DataFrame:
    """The rows of one run."""
    rock = pores.cement(sand(run.size, run.pack), run.phi)
    copies = (run.copies,) * 3
    images = pores.drain(rock, np.array(run.sw), wetting=run.wetting, progress=False)
    sigma = pd.Series(
        [pores.conductivity(np.tile(brine, copies), progress=False) for brine in images]
    )
    return pd.DataFrame(
        {
            **run._asdict(),
            "phi_connected": pores.connected(np.tile(rock.pore, copies)).mean(),
            "formation_factor": (1 / sigma)[0],
            "resistivity_index": (sigma[0] / sigma).mask(np.equal(run.sw, 1), 1.0),
        }
    )


def measure_all(runs: list[Run], title: str) -> pd.DataFrame:
    runs = sorted(runs, key=lambda run: (run.size, run.pack))  # make each sand once
    return pd.concat([measure(run) for run in tqdm(runs, title, unit="plug")])


def core_table(study: pd.DataFrame) -> pd.DataFrame:
    """The readings that a laboratory would report, from the finest drained grid."""
    rows = study[(study.sw >= LEAST_CORE_SW) & np.isfinite(study.resistivity_index)]
    columns = ["plug", "phi", "formation_factor", "sw", "resistivity_index", "pack"]
    return rows.sort_values("plug", kind="stable")[columns]


def write(folder: Path, name: str, table: pd.DataFrame) -> None:
    notes = zip(
        ("title", "source", "units", "terms"), (*NOTES[name], TERMS), strict=True
    )
    text = "".join(f"# {key}: {note}\n" for key, note in notes)
    text += table.to_csv(index=False, float_format="%.6g", lineterminator="\n")
    (folder / f"{name}.csv").write_text(text, encoding="utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--folder",
        type=Path,
        default=Path(datasets.__file__).parent,
        help="where to write, instead of over the package's own tables",
    )
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)

    finest = measure_all(plugs(GRIDS[0]), "Core table")
    write(folder, "simulated_sandstone", core_table(finest))

    study = pd.concat([finest, measure_all(further_runs(), "Study")])
    order = ["copies", "wetting", "plug", "size"]
    write(folder, "simulated_study", study.sort_values(order, kind="stable"))

    cases = [(pack, size) for pack in PACKS for size in sorted((*GRIDS, CHECK_GRID))]
    found = [pores.threshold(sand(size, pack)) for pack, size in tqdm(cases, "Sealing")]
    table = pd.DataFrame(cases, columns=["pack", "size"]).assign(threshold=found)
    write(folder, "simulated_thresholds", table)


if __name__ == "__main__":
    main()

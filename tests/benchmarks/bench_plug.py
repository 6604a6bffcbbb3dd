"""Time and accuracy of the tilted plug at each mesh size, against the finest.

The plug is Kennedy and Herrick's rock at its most anisotropic, tilted 30° and 1.5
diameters long. A time includes building the mesh and the check on a coarser one.
"""

import inspect
import time
import warnings

from petro_models import archie, laminates
from petro_models.simulation import plug

MESHES = (6, 8, 12, 16, 24, 32)
DEFAULT = inspect.signature(plug.conductivity).parameters["cells"].default


def solve(rock, cells):
    """The apparent m, and the seconds that it took."""
    along, across = rock.conductivity_parallel, rock.conductivity_perpendicular
    start = time.perf_counter()
    sigma = plug.conductivity(along, across, angle=30, aspect=1.5, cells=cells)
    seconds = time.perf_counter() - start
    return archie.cementation_exponent(1 / sigma, rock.phi), seconds


def main():
    warnings.filterwarnings("ignore", "With cells")  # the table shows the error itself
    rock = laminates.stack([0.5, 0.5], [0.05, 0.40])
    results = {cells: solve(rock, cells) for cells in MESHES}
    finest = results[MESHES[-1]][0]
    print("Tilted plug (target: under 3 s, and within 0.01 in m, at the default mesh)")
    print(f"{'cells':>5} {'seconds':>8} {'m':>8} {'from finest':>12}")
    for cells, (m, seconds) in results.items():
        mark = "  default" if cells == DEFAULT else ""
        print(f"{cells:5d} {seconds:8.3f} {m:8.4f} {m - finest:12.4f}{mark}")


if __name__ == "__main__":
    main()

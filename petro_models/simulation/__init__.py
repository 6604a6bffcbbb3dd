"""Laplace solvers: current in a rock's pores, and in a tilted, laminated plug."""

import importlib
from types import ModuleType

from petro_models.simulation._grids import extrapolate

__all__ = ["extrapolate", "plug", "pores"]


def __getattr__(name: str) -> ModuleType:
    if name in __all__:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

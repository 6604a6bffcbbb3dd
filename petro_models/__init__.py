"""Models of the electrical conductivity of rock, from *Archie's Law, Revisited*.

Quantities are fractions, ohm·m, degrees and °C. A module loads when it is first
used, so the equations need NumPy alone.
"""

import importlib
import pkgutil
from types import ModuleType

__version__ = "0.1.0"
__all__ = [m.name for m in pkgutil.iter_modules(__path__) if not m.name.startswith("_")]


def __getattr__(name: str) -> ModuleType:
    if name in __all__:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

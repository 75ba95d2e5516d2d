"""How glucose-starved breast cancer cells evolve their MCT1 expression.

The names in `__all__` are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mct1evo.api import check, export, fit, sample, simulate, verdict
    from mct1evo.model.errors import StudyError
    from mct1evo.running.command import run
    from mct1evo.store import load
    from mct1evo.study.starting import init

__version__ = "0.3.0"
__all__ = [
    "StudyError",
    "check",
    "export",
    "fit",
    "init",
    "load",
    "run",
    "sample",
    "simulate",
    "verdict",
]

_HOMES = {"StudyError": "model.errors", "load": "store"}
_HOMES |= {"init": "study.starting", "run": "running.command"}


def __getattr__(name: str) -> Any:
    # Every job imports this package, and most need little of it.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

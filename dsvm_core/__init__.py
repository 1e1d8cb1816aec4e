"""Distributed SVM over switching, balanced, directed networks. The names below are the whole public interface."""

from typing import TYPE_CHECKING, Any

from .advice.suggestion import suggest
from .api.eigenvalues import spectrum
from .api.files import from_files
from .api.network import read_network
from .api.race import compare
from .api.simulation import simulate
from .api.solver import solve
from .api.stability import stability
from .api.sweep import sweep
from .models.classifier import Classifier
from .networks.balancing import balance
from .scenario import Scenario
from .tables.data_file import DataFile

if TYPE_CHECKING:
    from .api.estimator import DistributedSVC

__all__ = [
    "Classifier",
    "DataFile",
    "DistributedSVC",
    "Scenario",
    "balance",
    "compare",
    "from_files",
    "read_network",
    "simulate",
    "solve",
    "spectrum",
    "stability",
    "suggest",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name != "DistributedSVC":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .api.estimator import DistributedSVC  # scikit-learn is slow to import, and most runs do without it

    return DistributedSVC

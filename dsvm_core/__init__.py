"""Distributed SVM over switching, balanced, directed networks. The names below are the whole public interface."""

from .classifier import Classifier
from .data.file import DataFile
from .networks.balancing import balance
from .scenario import Scenario
from .simulation import simulate
from .solver import solve
from .stability import spectrum
from .suggestion import suggest

__all__ = ["Classifier", "DataFile", "Scenario", "balance", "simulate", "solve", "spectrum", "suggest"]

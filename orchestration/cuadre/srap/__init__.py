"""Checks of the automatic power reduction system (SRAP, P.O. 3.11). SRAP moves no money."""

from cuadre.srap.results import RESULTS
from cuadre.srap.samples import keep_srap_samples
from cuadre.srap.stage import INPUTS, check_srap

__all__ = ["INPUTS", "RESULTS", "check_srap", "keep_srap_samples"]

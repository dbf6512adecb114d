"""Checks of the automatic power reduction system (SRAP, P.O. 3.11). SRAP moves no money."""

from cuadre.replay.srap.results import RESULTS
from cuadre.replay.srap.stage import INPUTS, check_srap

__all__ = ["INPUTS", "RESULTS", "check_srap"]

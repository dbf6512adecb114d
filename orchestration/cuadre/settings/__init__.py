"""The settings of a run, as `cuadre.toml` gives them. They are part of a run's identity."""

from typing import Literal

from cuadre.settings.offers import OffersSettings
from cuadre.settings.publishers import PublishersSettings
from cuadre.settings.reading import ReadingSettings
from cuadre.settings.reconcile import ReconcileSettings
from cuadre.settings.section import Section
from cuadre.settings.srap import SrapSettings
from cuadre.settings.telemetry import TelemetrySettings


class Settings(Section):
    scope: Literal["portfolio", "system"] = "portfolio"
    """`portfolio`: the inputs are one party's units. `system`: they are the whole system's, so marginal
    prices can be derived from the activations and costs are allocated to demand."""

    reading: ReadingSettings = ReadingSettings()
    publishers: PublishersSettings = PublishersSettings()
    offers: OffersSettings = OffersSettings()
    telemetry: TelemetrySettings = TelemetrySettings()
    reconcile: ReconcileSettings = ReconcileSettings()
    srap: SrapSettings = SrapSettings()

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
    """Whose units the inputs cover: one party's (`portfolio`) or everyone's (`system`). Only `system` works
    out marginal prices from the activations, and shares costs among demand."""

    reading: ReadingSettings = ReadingSettings()
    publishers: PublishersSettings = PublishersSettings()
    offers: OffersSettings = OffersSettings()
    telemetry: TelemetrySettings = TelemetrySettings()
    reconcile: ReconcileSettings = ReconcileSettings()
    srap: SrapSettings = SrapSettings()

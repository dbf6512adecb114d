"""The settings of a run, as `cuadre.toml` gives them. They are part of a run's identity."""

from typing import Literal

from cuadre.core.settings.offers import OffersSettings
from cuadre.core.settings.publishers import PublishersSettings
from cuadre.core.settings.reading import ReadingSettings
from cuadre.core.settings.reconcile import ReconcileSettings
from cuadre.core.settings.section import Section
from cuadre.core.settings.srap import SrapSettings
from cuadre.core.settings.telemetry import TelemetrySettings


class Settings(Section):
    scope: Literal["portfolio", "system"] = "portfolio"
    """Whose units the inputs cover: one party's (`portfolio`) or everyone's (`system`). Only `system` works
    out marginal prices from the activations, and shares costs among demand."""

    services: tuple[Literal["rr", "secondary", "srad", "imbalance", "shared_costs"], ...] = ()
    """Services that must be settled in full, such as `["imbalance"]`. The five are `rr`, `secondary`, `srad`,
    `imbalance` and `shared_costs`. Whatever a service named here cannot work out is a gap, which stops the
    run. A service that is not named is still settled when the inputs hold its prices or its tables, and
    what it cannot work out is then only a warning."""

    reading: ReadingSettings = ReadingSettings()
    publishers: PublishersSettings = PublishersSettings()
    offers: OffersSettings = OffersSettings()
    telemetry: TelemetrySettings = TelemetrySettings()
    reconcile: ReconcileSettings = ReconcileSettings()
    srap: SrapSettings = SrapSettings()

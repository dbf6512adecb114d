"""The settings of a run, as `cuadre.toml` gives them. They are part of a run's identity."""

from typing import TYPE_CHECKING, Literal, Self

from pydantic import model_validator

from cuadre.core.services import optional_services
from cuadre.core.settings.offers import OffersSettings
from cuadre.core.settings.publishers import PublishersSettings
from cuadre.core.settings.reading import ReadingSettings
from cuadre.core.settings.reconcile import ReconcileSettings
from cuadre.core.settings.section import Section
from cuadre.core.settings.srap import SrapSettings
from cuadre.core.settings.telemetry import TelemetrySettings
from cuadre.messages import Message

if TYPE_CHECKING:
    OptionalService = str
else:
    OptionalService = Literal[optional_services()]


class Settings(Section):
    scope: Literal["portfolio", "system"] = "portfolio"
    """Whose units the inputs cover: one party's (`portfolio`) or everyone's (`system`). Only `system` works
    out marginal prices from the activations, and shares costs among demand."""

    services: tuple[OptionalService, ...] = ()
    """Services to settle even if the inputs hold none of their prices or tables, such as `["imbalance"]`. The
    five are `rr`, `secondary`, `srad`, `imbalance` and `shared_costs`. Any of them is also settled when the
    inputs hold its prices or its tables. Either way, what it cannot work out is a gap."""

    skip_services: tuple[OptionalService, ...] = ()
    """Services not to settle, although the inputs hold their prices or tables. For example, with REE's zips
    and no meters, `["imbalance", "shared_costs"]` settles the rest with no gaps."""

    settlement_run: Literal["A1", "C1", "A2", "C2", "A3", "C3", "A4", "C4", "A5", "C5"] | None = None
    """The run of Red Eléctrica to reproduce, if the inputs hold none of its zips. It decides demand's
    measure, which is an estimate up to C2. With no zips and no setting, demand's meters are used."""

    meters_at_busbars: bool = False
    """Whether the meters of demand that have no `tariff` already include the network's losses. If this is
    not set, and REE's own figures do not show it, their lines carry an assumption."""

    none_assigned: tuple[Literal["tertiary", "rr", "srad", "transfer", "real_time", "tracking"], ...] = ()
    """Kinds of energy of which your units had none beyond what the inputs hold: `tertiary`, `rr`, `srad`,
    `transfer`, `real_time` (redispatches) and `tracking`. A kind that is neither here nor in the inputs is
    taken as zero, and the imbalance lines carry an assumption."""

    owners_stand_alone: bool = False
    """Whether `participant_ledger` charges each owner the imbalance that it would have as a BRP of its own,
    and leaves the saving to the BRP. By default each owner has its part of the netted imbalance."""

    reading: ReadingSettings = ReadingSettings()
    publishers: PublishersSettings = PublishersSettings()
    offers: OffersSettings = OffersSettings()
    telemetry: TelemetrySettings = TelemetrySettings()
    reconcile: ReconcileSettings = ReconcileSettings()
    srap: SrapSettings = SrapSettings()

    @model_validator(mode="after")
    def _no_service_both_ways(self) -> Self:
        if both := sorted(set(self.services) & set(self.skip_services)):
            raise ValueError(
                Message(
                    "services and skip_services both name {services}; keep it in only one",
                    services=", ".join(both),
                )
            )
        return self

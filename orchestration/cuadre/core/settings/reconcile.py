"""The `[reconcile]` section of `cuadre.toml`."""

from decimal import Decimal

from pydantic import Field

from cuadre.core.settings.section import Section


class ReconcileSettings(Section):
    """When schedule, telemetry and meter count as different."""

    deviation_mwh: Decimal = Field(default=Decimal("0.1"), ge=0)
    """A quarter-hour deviates when it misses its schedule by more than this and than `deviation_share`."""

    deviation_share: Decimal = Field(default=Decimal("0.02"), ge=0, le=1)
    """The share of the schedule by which a quarter-hour may miss it."""

    deviation_finding_eur: Decimal = Field(default=Decimal(1000), ge=0)
    """The worth from which a unit's deviations of one day are a finding. They are one at any worth if a
    penalty fell on them."""

    mismatch_mwh: Decimal = Field(default=Decimal("0.1"), ge=0)
    """Telemetry disagrees when it is further from the meter than this, per quarter-hour, and than
    `mismatch_share`."""

    mismatch_share: Decimal = Field(default=Decimal("0.02"), ge=0, le=1)
    """The share of the metered energy by which telemetry may differ from it."""

    fault_periods: int = Field(default=3, ge=1)
    """Metered periods of a day that an inverted sign, a scale error or a clock shift must explain."""

    unmetered_fault_periods: int = Field(default=12, ge=1)
    """The same, where there is no meter and telemetry can only be set against the schedule."""

    frozen_quarters: int = Field(default=4, ge=2)
    """Consecutive quarter-hours at one exact value from which telemetry may be frozen."""

    scale_factor: Decimal = Field(default=Decimal("1.5"), gt=1)
    """The smallest steady ratio between telemetry and meter, either way, that is called a scale error."""

    shift_quarters: int = Field(default=8, ge=1, le=96)
    """The largest clock shift looked for, either way, in quarter-hours."""

    programme_mwh: Decimal = Field(default=Decimal("0.005"), ge=0)
    """The rounding allowed in a period before a programme breaks its chain or a limit."""

"""The `[telemetry]` section of `cuadre.toml`."""

from decimal import Decimal

from pydantic import Field

from cuadre.core.settings.section import Section


class TelemetrySettings(Section):
    """How telemetry is integrated."""

    hold_seconds: int = Field(default=300, ge=1, le=86_400)
    """The longest that a sample holds when no other follows it."""

    min_coverage: Decimal = Field(default=Decimal("0.9"), gt=0, le=1)
    """The share of a quarter-hour that samples must cover for it to get an energy."""

"""The `[srap]` section of `cuadre.toml`."""

from decimal import Decimal

from pydantic import Field

from cuadre.core.settings.section import Section


class SrapSettings(Section):
    """The margins of the SRAP checks. P.O. 3.11 gives no figure for them."""

    tolerance_mw: Decimal = Field(default=Decimal("0.1"), ge=0)
    """Power above the target that still counts as on target, for the noise of telemetry."""

    max_gap_seconds: int = Field(default=300, gt=0)
    """The longest gap between samples over which a plant is taken to have stayed on its target."""

    rotation_hours: Decimal = Field(default=Decimal(48), ge=0)
    """Hours of arming in the year by which an armed plant may come to lead an idle peer."""

"""The `[offers]` section of `cuadre.toml`."""

from datetime import time
from decimal import Decimal
from typing import Self

from pydantic import Field, model_validator

from cuadre.core.settings.section import Section
from cuadre.messages import Message


class OffersSettings(Section):
    """Limits on offers that the procedures leave to the operator."""

    constraint_day_ahead_deadline: time | None = None
    """Madrid time of the day before delivery, such as "14:15", before which a `day_ahead` constraint offer
    must be sent. Unset, it must be sent before its period starts."""

    constraint_real_time_notice_minutes: int = Field(default=0, ge=0, le=1440)
    """Minutes before its period at which a `real_time` constraint offer closes."""

    tertiary_min_price_eur_mwh: Decimal | None = Field(default=None, max_digits=14, decimal_places=2)
    """The lower technical limit of a tertiary offer's price. Unset, it is not checked."""

    tertiary_max_price_eur_mwh: Decimal | None = Field(default=None, max_digits=14, decimal_places=2)
    """The upper technical limit of a tertiary offer's price. Unset, it is not checked."""

    reserve_max_price_eur_mw: Decimal | None = Field(default=None, max_digits=14, decimal_places=2)
    """The cap on a reserve offer's price. Unset, it is not checked."""

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        lowest, highest = self.tertiary_min_price_eur_mwh, self.tertiary_max_price_eur_mwh
        if lowest is not None and highest is not None and lowest > highest:
            raise ValueError(Message("tertiary_min_price_eur_mwh is above tertiary_max_price_eur_mwh"))
        if self.constraint_day_ahead_deadline and self.constraint_day_ahead_deadline.tzinfo:
            raise ValueError(
                Message("constraint_day_ahead_deadline is a Madrid time: write it without an offset")
            )
        return self

"""The duties to offer: what each unit had to offer, set against what it did."""

from cuadre.offers.duties.constraints import constraint_duty_findings
from cuadre.offers.duties.reserve import reserve_duty_findings
from cuadre.offers.duties.tertiary import tertiary_duty_findings

__all__ = ["constraint_duty_findings", "reserve_duty_findings", "tertiary_duty_findings"]

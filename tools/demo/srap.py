"""Two orders of the automatic power reduction system (P.O. 3.11), and the ramps that answer them."""

from decimal import Decimal

from tools.demo import stories
from tools.demo.fleet import Unit
from tools.demo.system import System, rounded
from tools.demo.timeline import instant

# The spell, the speed asked for, and the seconds that the plant takes.
ORDERS = ((stories.SRAP_OBEYED, "fast", 4), (stories.SRAP_TOO_SLOW, "medium", 96))
RAMP_SAMPLE_SECONDS = 2
# A plant settles a little under its target, so that its ripple stays below it.
MARGIN_MW = 3


def order_reductions(system: System) -> None:
    for spell, speed, _ in ORDERS:
        unit, start, stop = spell.unit, spell.hours.start, spell.hours.stop
        system.add("srap_plants", {"unit": unit.unit, "installed_mw": unit.max_mw})
        arming = {"armed_at": instant(start - 2), "disarmed_at": instant(stop + 1)}
        system.add("srap_armings", {"unit": unit.unit, **arming})
        order = {"activated_at": instant(start), "released_at": instant(stop), "speed": speed}
        target_mw = system.phfc[unit, start] + spell.power_mw + MARGIN_MW
        system.add("srap_activations", {"unit": unit.unit, **order, "target_mw": target_mw})


def with_ramps(unit: Unit, samples: dict[int, Decimal]) -> dict[int, Decimal]:
    ramps = {}
    for spell, _, ramp_seconds in ORDERS:
        if spell.unit is unit:
            signal = 3600 * spell.hours.start
            for second in range(0, ramp_seconds + 1, RAMP_SAMPLE_SECONDS):
                excess_mw = Decimal(-spell.power_mw * (ramp_seconds - second)) / ramp_seconds
                ramps[signal + second] = samples[signal] + rounded(excess_mw, 3)
    return samples | ramps

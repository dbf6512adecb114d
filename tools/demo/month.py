"""The month, step by step in the operator's order."""

from dataclasses import asdict

from tools.demo import constraints, market, metering, reserve, srap, statement, stories, tertiary
from tools.demo.files import csv_text, file_name
from tools.demo.fleet import PLANTS, UNITS
from tools.demo.system import System
from tools.demo.timeline import instant

SETTINGS = """\
# Synthetic data: every unit, participant and figure in this folder is invented.
scope = "system"

[offers]
tertiary_min_price_eur_mwh = -15000
tertiary_max_price_eur_mwh = 15000
reserve_max_price_eur_mw = 200
"""


def _register_units(system: System) -> None:
    for unit in UNITS:
        unrated = {} if unit in PLANTS else {"max_mw": None, "min_mw": None}
        system.add("units", asdict(unit) | unrated)
    outage = stories.OUTAGE
    span = {"from_time": instant(outage.hours.start), "to_time": instant(outage.hours.stop)}
    system.add("unavailability", {"unit": outage.unit.unit, **span, "available_mw": outage.power_mw})


def operate() -> System:
    system = System()
    for step in (
        _register_units,
        market.publish_prices,
        market.clear_day_ahead,
        market.nominate_contract,
        constraints.submit_offers,
        constraints.solve_phase_1,
        constraints.solve_phase_2,
        reserve.auction_reserve,
        market.trade_intraday,
        market.publish_hourly_programmes,
        constraints.solve_real_time,
        srap.order_reductions,
        tertiary.activate_replacement_reserve,
        tertiary.activate_tertiary,
        metering.publish_p48,
    ):
        step(system)
    return system


def demo_files() -> dict[str, str]:
    """The text of each file, by its path under data/."""
    system = operate()
    output = metering.real_output(system)
    first, final = (metering.meter_rows(output, corrected) for corrected in (False, True))
    system.tables["meters"] = first
    corrections = [new for old, new in zip(first, final, strict=True) if new != old]
    for unit in PLANTS:
        metering.record_telemetry(
            system, unit, srap.with_ramps(unit, metering.true_samples(unit, output[unit]))
        )
    files = {f"demo/{file_name(table)}": csv_text(rows) for table, rows in system.tables.items()}
    return files | {
        "demo/cuadre.toml": SETTINGS,
        "demo_correction/meters_v2.csv": csv_text(corrections),
        "demo_correction/statement.csv": csv_text(statement.statement_rows(system)),
    }

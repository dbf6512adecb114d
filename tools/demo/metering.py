"""The final programme, what the units really did, and what meters and telemetry say of it."""

from decimal import Decimal

from tools.demo import stories
from tools.demo.fleet import CITY, GAS1, HYDRO, LINK, METERED, MILL, PLANTS, PUMP, SOLAR, UNITS, WIND, Unit
from tools.demo.system import Row, System, dice, rounded
from tools.demo.timeline import HOURS, QUARTER_SECONDS, QUARTERS, hourly, instant, quarterly

# How far a unit strays from its programme, in hundredths of a percent.
STRAY = {GAS1: 30, HYDRO: 30, PUMP: 30, WIND: 120, SOLAR: 120, CITY: 100, MILL: 60}
HOURLY_METERS = (SOLAR, CITY, MILL, LINK)
UNDER_READING = Decimal("0.8")
SAMPLE_SECONDS = 300

Output = dict[Unit, list[Decimal]]


def publish_p48(system: System) -> None:
    for unit in UNITS:
        for quarter in QUARTERS:
            if energy_mwh := system.p48_mwh(unit, quarter):
                row = {"unit": unit.unit, **quarterly(quarter), "minutes": 15, "energy_mwh": energy_mwh}
                system.add("schedules", {"programme": "P48", **row})


def _is_instructed(system: System, unit: Unit, hour: int) -> bool:
    """Whether delivery is checked, of the unit or of its zone. Any straying there would be a penalty."""
    group = [other for other in PLANTS if other is unit or (unit.zone and other.zone == unit.zone)]
    return any(
        system.real_time_mw[member, hour]
        or (member, hour) in system.lpmi
        or any(system.balancing_mwh[member, quarter] for quarter in range(4 * hour, 4 * hour + 4))
        for member in group
    )


def real_output(system: System) -> Output:
    """Each unit's true energy, by quarter-hour."""
    output: Output = {}
    for unit in METERED:
        draw = dice(f"output {unit.unit}")
        stray = STRAY.get(unit, 0)
        instructed = [_is_instructed(system, unit, hour) for hour in HOURS]
        output[unit] = []
        for quarter in QUARTERS:
            energy_mwh = system.p48_mwh(unit, quarter)
            factor = 1 + Decimal(draw.randint(-stray, stray)) / 10_000
            if (unit, quarter) in stories.SHORTFALLS:
                hour = quarter // 4
                base_mwh = Decimal(system.pdbf[unit, hour]) / 4
                energy_mwh = base_mwh + (energy_mwh - base_mwh) * stories.SHORTFALLS[unit, quarter]
            elif not instructed[quarter // 4]:
                energy_mwh *= factor
            output[unit].append(rounded(energy_mwh, 3))
    return output


def meter_rows(output: Output, corrected: bool) -> list[Row]:
    rows: list[Row] = []
    for unit, energies in output.items():
        if unit in HOURLY_METERS:
            for hour in HOURS:
                total_mwh = sum(energies[4 * hour : 4 * hour + 4])
                rows.append({"unit": unit.unit, **hourly(hour), "minutes": 60, "energy_mwh": total_mwh})
            continue
        for quarter, energy_mwh in enumerate(energies):
            if not corrected and stories.UNDER_READ_METER.covers(unit, quarter // 4):
                energy_mwh = rounded(energy_mwh * UNDER_READING, 3)
            rows.append({"unit": unit.unit, **quarterly(quarter), "minutes": 15, "energy_mwh": energy_mwh})
    return rows


def true_samples(unit: Unit, energies: list[Decimal]) -> dict[int, Decimal]:
    """Power by second of the month. The ripple cancels within each quarter-hour."""
    draw = dice(f"telemetry {unit.unit}")
    samples = {}
    for quarter, energy_mwh in enumerate(energies):
        power_mw = 4 * energy_mwh
        ripple_mw = rounded(power_mw * draw.randint(10, 60) / 10_000, 2)
        for index, step in enumerate((1, 0, -1)):
            samples[quarter * QUARTER_SECONDS + index * SAMPLE_SECONDS] = power_mw + step * ripple_mw
    return samples


def record_telemetry(system: System, unit: Unit, samples: dict[int, Decimal]) -> None:
    last_mw = Decimal(0)
    for second, power_mw in sorted(samples.items()):
        hour = second // 3600
        if stories.TELEMETRY_OUTAGE.covers(unit, hour):
            continue
        if stories.INVERTED_SIGNAL.covers(unit, hour):
            last_mw = -power_mw
        elif not stories.FROZEN_SIGNAL.covers(unit, hour):
            last_mw = power_mw
        system.add("telemetry", {"unit": unit.unit, "time": instant(seconds=second), "power_mw": last_mw})

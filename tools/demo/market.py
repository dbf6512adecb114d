"""Prices, the day-ahead programme and intraday trades. The export unit balances every hour."""

from datetime import date
from decimal import Decimal

from tools.demo import stories
from tools.demo.fleet import BUY, CITY, GAS1, GAS3, HYDRO, LINK, MILL, PUMP, SELL, SOLAR, UNITS, WIND, Unit
from tools.demo.system import System, available_mw, cents, dice
from tools.demo.timeline import DAYS, HOURS, date_of, day_of, hourly, hours

# Percentages by clock hour.
PRICE_SHAPE = (
    *(105, 95, 88, 85, 85, 92, 112, 135, 130, 90, 55, 40),
    *(32, 28, 25, 28, 38, 60, 100, 145, 175, 185, 150, 120),
)
LOAD_SHAPE = (
    *(74, 68, 65, 63, 63, 66, 76, 88, 95, 97, 98, 98),
    *(99, 98, 95, 93, 92, 92, 94, 98, 104, 108, 97, 84),
)
SUN_SHAPE = (0, 0, 0, 0, 0, 0, 0, 3, 22, 52, 76, 90, 97, 100, 98, 92, 80, 58, 30, 6, 0, 0, 0, 0)
CHEAP_CLOCK_HOURS = range(12, 17)
PUMPING_MW = 140
LEAST_EXPORT_MW = 60
CONTRACT_MW = 40
SHORT_DAY = date(2024, 3, 31)


def _day_prices(day: date, negative: bool) -> list[Decimal]:
    draw = dice(f"prices {day}")
    level_eur = draw.randint(24, 36) if day.weekday() >= 5 else draw.randint(40, 62)
    prices = [cents(level_eur * share + draw.randint(-250, 250)) for share in PRICE_SHAPE]
    if negative:
        for clock_hour in CHEAP_CLOCK_HOURS:
            prices[clock_hour] = cents(-draw.randint(20, 900))
        prices[CHEAP_CLOCK_HOURS.start - 1] = cents(0)
    if day == SHORT_DAY:
        del prices[2]
    return prices


def publish_prices(system: System) -> None:
    march = [date(2024, 3, day) for day in range(1, 32)]
    for day in march + [date_of(day) for day in DAYS]:
        prices = _day_prices(day, day not in march and day.day in stories.NEGATIVE_PRICE_DAYS)
        if day not in march:
            system.pmd += prices
        for period, price in enumerate(prices, start=1):
            when = {"date": day, "period": period, "minutes": 60}
            system.add("prices", {"market": "day_ahead", **when, "price_eur_mwh": price})


def _clamp(value: int, lowest: int, highest: int) -> int:
    return max(lowest, min(highest, value))


def clear_day_ahead(system: System) -> None:
    draw = dice("day ahead")
    wind_mw = 220
    for day in DAYS:
        load_mw = 660 if date_of(day).weekday() >= 5 else 760
        sun_mw = draw.randint(300, 460)
        for clock_hour, hour in enumerate(hours(day)):
            wind_mw = _clamp(wind_mw + draw.randint(-24, 24) + (240 - wind_mw) // 25, 110, 400)
            programme = {
                WIND: wind_mw,
                SOLAR: sun_mw * SUN_SHAPE[clock_hour] // 100,
                CITY: -(load_mw * LOAD_SHAPE[clock_hour] // 100 + draw.randint(-10, 10)),
                MILL: -draw.randint(85, 100),
                PUMP: -PUMPING_MW if clock_hour in CHEAP_CLOCK_HOURS else 0,
            }
            lacking_mw = LEAST_EXPORT_MW - sum(programme.values())
            programme[HYDRO] = _clamp(lacking_mw * 45 // 100, 50, available_mw(HYDRO, hour) - 30)
            programme[GAS1] = _clamp(lacking_mw - programme[HYDRO], GAS1.min_mw + 30, GAS1.max_mw - 20)
            # Where the plants cannot cover the evening peak, the retailer buys less.
            programme[CITY] += max(0, lacking_mw - programme[HYDRO] - programme[GAS1])
            programme[LINK] = -sum(programme.values())
            programme |= {BUY: -programme[HYDRO] // 2, SELL: -(-programme[HYDRO] // 2)}
            system.pdbf.update({(unit, hour): power_mw for unit, power_mw in programme.items()})


def _sell_abroad(system: System, unit: Unit, hour: int, power_mw: int) -> None:
    system.phfc[unit, hour] += power_mw
    system.phfc[LINK, hour] -= power_mw


def trade_intraday(system: System) -> None:
    draw = dice("intraday")
    system.phfc.update(system.pdvp)
    for hour in HOURS:
        forecast_change_mw = draw.randint(-15, 15)
        if stories.OVER_LIMIT.covers(WIND, hour):
            _sell_abroad(system, WIND, hour, stories.OVER_LIMIT.power_mw)
        elif (WIND, hour) not in system.lpma and system.pdvp[WIND, hour] > 30:
            _sell_abroad(system, WIND, hour, forecast_change_mw)
        # A slow unit provides its reserve by coupling.
        if system.reserve_mw[GAS3, hour] and not stories.RESERVE_NOT_PROVIDED.covers(GAS3, hour):
            _sell_abroad(system, GAS3, hour, GAS3.min_mw)


def publish_hourly_programmes(system: System) -> None:
    for name, programme in {"PDBF": system.pdbf, "PDVP": system.pdvp, "PHFC": system.phfc}.items():
        for unit in UNITS:
            for hour in HOURS:
                if energy_mwh := programme[unit, hour]:
                    row = {"unit": unit.unit, **hourly(hour), "minutes": 60, "energy_mwh": energy_mwh}
                    system.add("schedules", {"programme": name, **row})


def nominate_contract(system: System) -> None:
    """One day of a bilateral contract. The lower of the two nominations is what gets programmed."""
    mismatch = stories.MISMATCHED_NOMINATION
    for hour in hours(day_of(mismatch.hours.start)):
        bought_mwh = CONTRACT_MW + (mismatch.power_mw if hour in mismatch.hours else 0)
        for unit, nominated_mwh in ((HYDRO, CONTRACT_MW), (mismatch.unit, bought_mwh)):
            row = {
                "contract": "DEMO-CONTRACT",
                "nominated_by": unit.participant,
                **hourly(hour),
                "minutes": 60,
            }
            energies = {"nominated_mwh": nominated_mwh, "programmed_mwh": min(CONTRACT_MW, bought_mwh)}
            system.add("bilateral_nominations", row | {"unit": unit.unit} | energies)

"""The members of Red Eléctrica's two settlement zips, in the layouts of its data model."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date
from fractions import Fraction

from tools.demo.party import stories
from tools.demo.party.entries import SEGMENTS, Entry, retail_measure
from tools.demo.party.figures import rounded, written
from tools.demo.party.market import Hour, Quarter, demand_balances_mwh, system_hours, system_quarters
from tools.demo.party.stories import DAYS, INSTRUMENTAL, PARTY, QUARTERS, RETAIL, ZONE, clock, date_of

Cells = Sequence[object]

_MONTH = "20251101_20251130"
_ISSUED = {"C2": "2025;12;10;12;00;00", "C3": "2026;03;10;12;00;00"}
_VALIDITY = ("01/01/2025", "31/12/2099")
_LOSSES = Fraction("0.12")
# Invented too. For each run: the advance, the end of claims, the close, the invoice and the payment.
_CALENDAR = {
    1: ("18/11/2025", "20/11/2025", "21/11/2025", "24/11/2025", "27/11/2025"),
    2: ("03/12/2025", "09/12/2025", "10/12/2025", "11/12/2025", "16/12/2025"),
    3: ("04/03/2026", "09/03/2026", "10/03/2026", "11/03/2026", "16/03/2026"),
    4: ("17/07/2026", "21/07/2026", "22/07/2026", "23/07/2026", "28/07/2026"),
    5: ("19/10/2026", "21/10/2026", "22/10/2026", "23/10/2026", "28/10/2026"),
}


def _eic(code: str) -> str:
    return f"00X{code}".ljust(16, "0")[:16]


def _day(day: date) -> str:
    return f"{day:%d/%m/%Y}"


def _member(run: str, name: str, suffix: str, rows: Iterable[Cells]) -> tuple[str, str]:
    lines = [";".join("" if cell is None else str(cell) for cell in row) + ";" for row in rows]
    return f"{run}_{name}_{suffix}", "\n".join([f"{name};", f"{_ISSUED[run]};", *lines, "*\n"])


def _period(quarter: int) -> tuple[str, int, int]:
    return _day(clock(quarter)), clock(quarter).hour + 1, quarter % 4 + 1


def _by_quarter(value: Callable[[Quarter], Fraction | int]) -> Iterator[Cells]:
    for quarter, system in enumerate(system_quarters()):
        yield *_period(quarter), written(Fraction(value(system)))


def _by_hour(value: Callable[[Hour], Fraction | int]) -> Iterator[Cells]:
    for day in DAYS:
        cells = [written(Fraction(value(hour))) for hour in system_hours()[24 * (day - 1) : 24 * day]]
        yield f"{'LMXJVSD'[date_of(day).weekday()]} {day:02d}", *cells, None


def _imbalance_price_data() -> Iterator[Cells]:
    for quarter, system in enumerate(system_quarters()):
        up_mwh, down_mwh = system.frr_mwh
        volumes = (
            up_mwh,
            down_mwh,
            max(system.rr_mwh, 0),
            max(-system.rr_mwh, 0),
            down_mwh - up_mwh - system.rr_mwh,
        )
        minority = written(Fraction(100 * min(system.frr_mwh), max(system.frr_mwh)))
        long, short = (written(system.imbalance_price(is_long)) for is_long in (True, False))
        result = ("DUAL", long, short, None) if system.is_dual else ("UNICO", None, None, long)
        yield *_period(quarter), *volumes, *map(written, system.mean_balancing), minority, *result


def public_members(run: str) -> dict[str, str]:
    members: dict[str, Iterable[Cells]] = {
        "prdvsuqh": _by_quarter(lambda system: system.imbalance_price(is_long=True)),
        "prdvbaqh": _by_quarter(lambda system: system.imbalance_price(is_long=False)),
        "prdvdatos": _imbalance_price_data(),
        "prRRqh": _by_quarter(lambda system: system.rr),
        "prsecqhsu": _by_quarter(lambda system: system.secondary_energy[0]),
        "prsecqhba": _by_quarter(lambda system: system.secondary_energy[1]),
        "prrseqhsu": _by_quarter(lambda system: system.secondary_capacity[0]),
        "prrseqhba": _by_quarter(lambda system: system.secondary_capacity[1]),
        "imresecqh": _by_quarter(lambda system: system.secondary_cost_eur),
        "enrepscqh": _by_quarter(lambda system: system.demand_mwh),
        "endvBRPqh": _by_quarter(lambda system: system.imbalances_mwh),
        "imdemcad": _by_hour(lambda hour: hour.adjustment_cost_eur),
        "prdemcad": _by_hour(lambda hour: Fraction(hour.adjustment_cost_eur, hour.demand_mwh)),
        "enrepscf": _by_hour(lambda hour: hour.demand_mwh),
        "imrad": _by_hour(lambda hour: hour.srad_cost_eur),
        "imradx": _by_hour(lambda hour: 0),
        "segmento": SEGMENTS.items(),
        "caleliqui": [(2025, 11, number, *days) for number, days in _CALENDAR.items()],
        "diasinha": [("08/12/2025",), ("25/12/2025",)],
        # One of the hundreds of members that a real zip holds and Cuadre passes over.
        "perd20TD": _by_hour(lambda hour: 100 * _LOSSES),
    }
    if run == stories.ESTIMATING_RUN:
        members["saldoeneqh"] = [
            (*_period(quarter), mwh) for quarter, mwh in enumerate(demand_balances_mwh())
        ]
        members["phlqh"] = _by_quarter(lambda system: system.demand_mwh)
    return dict(_member(run, name, _MONTH, rows) for name, rows in members.items())


def _sign(value: Fraction | None) -> int:
    return 0 if not value else 1 if value > 0 else -1


def _entry_row(run: str, entry: Entry) -> Cells:
    """Energy, price and amount are written without their signs, which have fields of their own."""
    start = clock(entry.quarter)
    when = (_day(start), start.hour + 1) if entry.minutes == 60 else (f"{start:%d/%m/%Y %H:%M:%S}", None)
    energy = None if entry.energy_mwh is None else written(abs(entry.energy_mwh), 3)
    price = None if entry.price is None else written(abs(entry.price), 4)
    return (
        *(*when, entry.unit, energy, None, price, None, written(abs(entry.amount_eur)), None, None),
        *(
            entry.segment,
            run[1],
            _eic(entry.unit),
            "CUENTA",
            _sign(entry.amount_eur),
            _sign(entry.energy_mwh),
        ),
        *(_eic(PARTY), "M", "P", entry.code, "C" if _sign(entry.energy_mwh) < 0 else "V", 1, 0, 0),
    )


def _segment_totals(entries: list[Entry]) -> Iterator[Cells]:
    def both_ways(values: list[Fraction], places: int) -> list[object]:
        positive = sum((value for value in values if value > 0), Fraction(0))
        net = sum(values, Fraction(0))
        return [written(total, places) for total in (positive, positive - net, net)]

    for segment in SEGMENTS:
        own = [entry for entry in entries if entry.segment == segment]
        energies = both_ways([entry.energy_mwh or Fraction(0) for entry in own], 3)
        amounts = both_ways([entry.amount_eur for entry in own], 2)
        yield "S", "CUENTA", None, None, *energies, *amounts, None, None, None, _eic(PARTY), segment


def _retail_meters(run: str, errors: Collection[stories.Spell]) -> Iterator[Cells]:
    for quarter in QUARTERS:
        busbar_mwh = -retail_measure(run, quarter, errors)
        losses_mwh = rounded(busbar_mwh * _LOSSES / (1 + _LOSSES), 3)
        for kind, energy_mwh in [("MED_CLE", busbar_mwh - losses_mwh), ("PER_CLE", losses_mwh)]:
            yield RETAIL, *_period(quarter), "2.0TD", kind, written(energy_mwh, 3)


def party_members(run: str, entries: list[Entry], errors: Collection[stories.Spell] = ()) -> dict[str, str]:
    daily = defaultdict(list)
    for entry in entries:
        name = "reganecu" if entry.minutes == 60 else "reganecuQH"
        daily[name, f"{clock(entry.quarter):%Y%m%d}"].append(_entry_row(run, entry))

    def held_by(holder: str, units: Sequence[str], *share: str) -> list[Cells]:
        return [(_eic(unit), unit, _eic(holder), holder, *_VALIDITY, *share) for unit in units]

    monthly: dict[str, Iterable[Cells]] = {
        "liquidia": _segment_totals(entries),
        "numraecu": Counter(_day(clock(entry.quarter)) for entry in entries).items(),
        "suliunzo": held_by(PARTY, stories.UNITS, "100.00"),
        "zonaunid": held_by(ZONE, stories.ZONE_UNITS, "100.00"),
        "BRPupdsv": held_by(INSTRUMENTAL, stories.UNITS),
    }
    if run != stories.ESTIMATING_RUN:
        monthly["medperqh"] = _retail_meters(run, errors)
    members = [*daily.items(), *(((name, _MONTH), rows) for name, rows in monthly.items())]
    return dict(_member(run, name, f"{days}_{_eic(PARTY)}", rows) for (name, days), rows in members)

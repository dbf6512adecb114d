"""Two synthetic days of a small system in which everyone behaves, and whose allocations the replays make."""

import random
from collections import Counter, defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import product

from cuadre.core.settings import Settings
from tests.replay.support import BY_NAME, all_valid
from tests.support import draft_with

MONTH = "2024-01"
DAYS = (date(2024, 1, 15), date(2024, 1, 16))
HOURS = range(1, 25)
PARTIES = ("P", "Q", "R")
RUNNING = ("GAS1", "GAS2", "GAS3", "CHP", "WIND1", "WIND2")
STOPPED = ("PEAK1", "PEAK2", "PEAK3")
BALANCING = ("GAS1", "GAS2", "GAS3", "CHP")
ZONE = ("GAS3", "CHP", "WIND1")
CANDIDATES = ("GAS1", "GAS2")
CUT_HOURS, RAISED_HOUR, RESERVE_HOURS, TRIP_HOUR = (12, 13), 8, (19, 20, 21), 16
TERTIARY_QUARTERS = range(45, 51)


def as_draft(root, tables, scope="system"):
    def text(rows):
        header = list(dict.fromkeys(name for row in rows for name in row))
        cells = (["" if row.get(name) is None else str(row[name]) for name in header] for row in rows)
        return "\n".join(map(",".join, [header, *cells]))

    return draft_with(
        root, MONTH, Settings(scope=scope), **{name: text(rows) for name, rows in tables.items() if rows}
    )


class LawfulMonth:
    """`tables` has its rows. Each step is the operator's next, on what the earlier ones left."""

    def __init__(self, seed, root):
        self.draw, self.root = random.Random(seed), root
        self.tables = defaultdict(list)
        self.units = {}
        # The programme so far, by unit, day and hour, in MW.
        self.level = Counter()
        self._register()
        self._clear_day_ahead()
        self._solve_phase_1()
        self._solve_phase_2()
        self._auction_reserve()
        self._trade_intraday()
        self._trip()
        self._activate_tertiary()

    def add(self, table, day, period, **row):
        self.tables[table].append({"date": day, "period": period, **row})

    def replay(self, service):
        draft = all_valid(as_draft(self.root / service, self.tables))
        BY_NAME[service].run(draft)
        return draft.scan_result(f"{service}_replay").collect().to_dicts()

    def sent(self, unit, day):
        noon = datetime(day.year, day.month, day.day, 12) - timedelta(days=1)
        return {
            "submitted_by": self.units[unit]["participant"],
            "submitted_at": noon + timedelta(minutes=list(self.units).index(unit)),
        }

    def publish(self, programme):
        for unit, day, hour in product(self.units, DAYS, HOURS):
            energy = self.level[unit, day, hour]
            self.add("schedules", day, hour, minutes=60, programme=programme, unit=unit, energy_mwh=energy)

    def redispatch(self, unit, day, hour, code, energy):
        self.level[unit, day, hour] += energy
        self.add("redispatches", day, hour, minutes=60, unit=unit, code=code, energy_mwh=energy)
        if not code.startswith("ECO"):
            limit = {"min_mw" if energy > 0 else "max_mw": self.level[unit, day, hour]}
            process = "real_time" if code == "UPLTROR" else "day_ahead"
            self.add("limits", day, hour, minutes=60, unit=unit, process=process, **limit)

    def _register(self):
        for number, unit in enumerate((*RUNNING, *STOPPED)):
            self.units[unit] = {
                "unit": unit,
                "kind": "generation",
                "participant": PARTIES[(number + number // 3) % 3],
                "max_mw": self.draw.randrange(300, 400, 10),
                "min_mw": 0 if unit.startswith("WIND") else self.draw.randrange(40, 80, 10),
                "priority": {"WIN": "renewable", "CHP": "cogeneration"}.get(unit[:3], "ordinary"),
                "tertiary_enabled": unit in BALANCING,
                "reserve_enabled": unit in STOPPED,
                "multi_shaft": False,
            }
        self.units["TOWN"] = {"unit": "TOWN", "kind": "demand", "participant": "R"}
        self.tables["units"] = list(self.units.values())
        # It is out by night, when nobody needs it.
        night = {"from_time": datetime(2024, 1, 15, 0), "to_time": datetime(2024, 1, 15, 3)}
        self.tables["unavailability"].append({"unit": "PEAK1", "available_mw": 0, **night})

    def _clear_day_ahead(self):
        """Programmes and offers are flat within a day. Idle units ask too much to be used in phase 2."""
        self.up_cents = {}
        for day in DAYS:
            programmes = {unit: self.draw.randrange(160, 240, 4) for unit in RUNNING}
            cents = iter(self.draw.sample(range(1000, 3000), 30))
            for unit in (*RUNNING, *STOPPED):
                terms, mwh = self.units[unit], programmes.get(unit, 0)
                up = self.up_cents[unit, day] = next(cents) + (5000 if unit in RUNNING else 20000)
                down = next(cents)
                blocks = [("up", 1, 30, up), ("up", 2, terms["max_mw"] - mwh - 30, up + 900)]
                blocks += [("down", 1, 30, down + 900), ("down", 2, mwh - 30, down)] if mwh else []
                for hour, (direction, block, energy, price) in product(HOURS, blocks):
                    self.level[unit, day, hour] = mwh
                    if (unit, day) == ("PEAK1", DAYS[0]) and 2 <= hour <= 4:
                        continue
                    offer = {"unit": unit, "process": "day_ahead", "direction": direction, "block": block}
                    offer |= {
                        "energy_mwh": energy,
                        "price_eur_mwh": Decimal(price) / 100,
                        **self.sent(unit, day),
                    }
                    self.add("constraint_offers", day, hour, minutes=60, **offer)
            for hour in HOURS:
                self.level["TOWN", day, hour] = -sum(programmes.values())
                self.add(
                    "prices",
                    day,
                    hour,
                    minutes=60,
                    market="day_ahead",
                    price_eur_mwh=self.draw.randint(41, 49),
                )
            for unit in ("GAS1", "TOWN"):
                party = {"nominated_by": self.units[unit]["participant"], "unit": unit}
                self.add("bilateral_nominations", day, 3, minutes=60, contract="C", nominated_mwh=20, **party)
        self.publish("PDBF")

    def _solve_phase_1(self):
        self.tables["curtailment_factors"] = [{"zone": "Z", "unit": unit, "factor": 1} for unit in ZONE]
        for day in DAYS:
            need = self.draw.randint(20, 80)
            for hour in CUT_HOURS:
                self.add("curtailment_needs", day, hour, minutes=60, zone="Z", need_mwh=need)
            for unit in CANDIDATES:
                self.add("redispatch_candidates", day, RAISED_HOUR, minutes=60, constraint_id="V", unit=unit)
            cheapest = min(CANDIDATES, key=lambda unit: self.up_cents[unit, day])
            self.redispatch(cheapest, day, RAISED_HOUR, "UPOPVPV", self.draw.randint(20, 60))
        for row in self.replay("curtailment"):
            if row["curtailed_mwh"]:
                self.redispatch(
                    row["unit"], row["delivery_date"], row["period"], "UPLPVPV", -row["curtailed_mwh"]
                )

    def _solve_phase_2(self):
        for day, hour in product(DAYS, HOURS):
            if excess := sum(self.level[unit, day, hour] for unit in self.units):
                need = {"direction": "down" if excess > 0 else "up", "need_mwh": abs(excess)}
                self.add("rebalancing_needs", day, hour, minutes=60, **need)
        moved, prices = Counter(), {}
        for row in (row for row in self.replay("rebalancing") if row["assigned_mwh"]):
            day, hour, sign = row["delivery_date"], row["period"], 1 if row["direction"] == "up" else -1
            moved[row["unit"], day, hour] += sign * row["assigned_mwh"]
            prices[day, hour] = row["price_eur_mwh"]
        for place, energy in moved.items():
            self.redispatch(*place, "ECO", energy)
        for need in self.tables["rebalancing_needs"]:
            need["marginal_price_eur_mwh"] = prices[need["date"], need["period"]]
        self.publish("PDVP")

    def _auction_reserve(self):
        for day in DAYS:
            conditions = dict(
                zip(STOPPED, self.draw.sample([None, "indivisible", "all_or_nothing"], 3), strict=True)
            )
            for hour in RESERVE_HOURS:
                self.add("reserve_needs", day, hour, need_mw=self.draw.randint(150, 700))
                for unit in STOPPED:
                    first, price = self.draw.randint(80, 200), self.draw.randint(5, 25)
                    blocks = [
                        (1, first, price, conditions[unit]),
                        (2, self.units[unit]["max_mw"] - first, price + 7, None),
                    ]
                    for block, mw, eur, condition in blocks:
                        terms = {"block": block, "power_mw": mw, "price_eur_mw": eur, "condition": condition}
                        self.add("reserve_offers", day, hour, unit=unit, **terms, **self.sent(unit, day))
            self.add("reserve_reductions", day, RESERVE_HOURS[-1], reduced_need_mw=120)
        prices = {}
        for row in self.replay("reserve"):
            prices[row["delivery_date"], row["period"]] = row["marginal_price"]
            if row["assigned_mw"]:
                terms = {name: row[name] for name in ("unit", "block", "assigned_mw", "price_eur_mw")}
                self.add(
                    "reserve_assignments",
                    row["delivery_date"],
                    row["period"],
                    provided_mw=row["assigned_mw"],
                    **terms,
                )
        for (day, hour), price in prices.items():
            self.add("reserve_prices", day, hour, price_eur_mw=price)

    def _trade_intraday(self):
        for unit, sign in (("WIND2", 1), ("TOWN", -1)):
            self.tables["offer_units"].append({"offer_unit": f"UO-{unit}", "unit": unit})
            for day in DAYS:
                self.level[unit, day, 23] += 10 * sign
                self.add(
                    "cleared_energy",
                    day,
                    23,
                    minutes=60,
                    offer_unit=f"UO-{unit}",
                    session=1,
                    cleared_mwh=10 * sign,
                )
                self.add("nominations", day, 23, minutes=60, unit=unit, session=1, nominated_mwh=10 * sign)
        self.publish("PHFC")

    def _trip(self):
        start = datetime(2024, 1, 15, TRIP_HOUR - 2)
        end = start + timedelta(hours=1)
        for unit in ("WIND2", "GAS1"):
            plant = {"unit": unit, "installed_mw": self.units[unit]["max_mw"], "area": "A"}
            self.tables["srap_plants"].append(plant | {"enabled_from": date(2023, 1, 1)})
        self.tables["srap_armings"].append(
            {"unit": "WIND2", "armed_at": start - timedelta(hours=1), "disarmed_at": end}
        )
        order = {"unit": "WIND2", "activated_at": start, "released_at": end, "speed": "fast"}
        self.tables["srap_activations"].append(order)
        self.redispatch("WIND2", DAYS[0], TRIP_HOUR, "UPLTROR", -self.level["WIND2", DAYS[0], TRIP_HOUR])

    def _offer_tertiary(self, unit, day, quarter, direction):
        """All the unit's room. Its blocks are linked, so that a direct activation is not repeated."""
        terms, level = self.units[unit], self.level[unit, day, (quarter + 3) // 4]
        room, sign = (terms["max_mw"] - level, 1) if direction == "up" else (level - terms["min_mw"], -1)
        first, price = min(room, self.draw.randint(10, 50)), self.draw.randint(5, 25)
        for block, mw in enumerate((first, room - first)):
            divisibility = (
                self.draw.choice(["full", "full", "divisible", "indivisible"]) if mw > 1 else "full"
            )
            offer = {"offer_id": f"{unit}-{quarter}-{direction}{block}", "unit": unit, "direction": direction}
            offer |= {
                "max_mw": mw,
                "price_eur_mwh": 45 + sign * (price + 9 * block),
                "divisibility": divisibility,
            }
            offer |= {
                "min_mw": mw // 2 if divisibility == "divisible" else None,
                "technical_link": f"{unit}{direction}{block}",
            }
            offer["activation"] = self.draw.choice(["direct", "direct", "scheduled"])
            if mw > 0:
                self.add("tertiary_offers", day, quarter, **offer, **self.sent(unit, day))

    def _activate_tertiary(self):
        for day, quarter in product(DAYS, TERTIARY_QUARTERS):
            for unit, direction in product(BALANCING, ("up", "down")):
                self._offer_tertiary(unit, day, quarter, direction)
            direction = self.draw.choice(["up", "down"])
            for minute in (None, *sorted(self.draw.sample(range(15), self.draw.randint(0, 2)))):
                need = {"kind": "scheduled" if minute is None else "direct", "direction": direction}
                self.add(
                    "tertiary_needs",
                    day,
                    quarter,
                    **need,
                    need_mw=self.draw.randint(10, 90),
                    start_minute=minute,
                )
        energy, paid = Counter(), defaultdict(list)
        for row in (row for row in self.replay("tertiary") if row["assigned_mw"]):
            day, quarter, minute = row["delivery_date"], row["period"], row["start_minute"]
            terms = {
                name: row[name]
                for name in ("unit", "kind", "direction", "start_minute", "offer_id", "price_eur_mwh")
            }
            self.add("tertiary_activations", day, quarter, power_mw=row["assigned_mw"], **terms)
            mw = row["assigned_mw"] * (1 if row["direction"] == "up" else -1)
            energy[row["unit"], day, quarter] += rounded(mw * (15 - (minute or 0)) / 60)
            energy[row["unit"], day, quarter + 1] += 0 if minute is None else rounded(mw / 4)
            paid[row["kind"], row["direction"], day, quarter].append(row["price_eur_mwh"])
        self._publish_tertiary_prices(paid)
        for unit, day, quarter in product(self.units, DAYS, range(1, 97)):
            mwh = Decimal(self.level[unit, day, (quarter + 3) // 4]) / 4 + energy[unit, day, quarter]
            self.add(
                "schedules", day, quarter, minutes=15, programme="P48", unit=unit, energy_mwh=rounded(mwh)
            )
            self.add("meters", day, quarter, minutes=15, unit=unit, energy_mwh=rounded(mwh))

    def _publish_tertiary_prices(self, paid):
        """P.O. 7.3 §10.1: a direct activation takes each quarter's scheduled price, if it is better."""
        for (kind, direction, day, quarter), prices in paid.items():
            parts = (
                {"scheduled": quarter}
                if kind == "scheduled"
                else {"direct_q0": quarter, "direct_q1": quarter + 1}
            )
            for name, period in parts.items():
                best = (max if direction == "up" else min)(
                    prices + paid.get(("scheduled", direction, day, period), [])
                )
                self.add("tertiary_prices", day, period, kind=name, direction=direction, price_eur_mwh=best)


def rounded(mwh):
    return mwh.quantize(Decimal("0.001"), "ROUND_HALF_UP")

"""Collects many small scenarios, each with units of its own, into the inputs of one month."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

import polars as pl

from cuadre.core.periods import period_start_utc
from cuadre.warehouse import Warehouse
from cuadre.warehouse.publication import Identity, publish
from tests.support import draft_with

MONTH = "2024-10"
PMD = 50
OPERATION_KINDS = ("real_time", "tertiary", "rr", "transfer", "srad")

TELEMETRY_SCHEMA = {
    "unit": pl.String,
    "start_utc": pl.Datetime("us"),
    "energy_mwh": pl.Decimal(18, 3),
    "min_mw": pl.Decimal(18, 6),
    "max_mw": pl.Decimal(18, 6),
    "sample_count": pl.Int32,
}


def october(day):
    return date(2024, 10, day)


class Scenarios:
    def __init__(self):
        self.tables = defaultdict(list)
        self.telemetry = []

    def add(self, table, **row):
        self.tables[table].append(row)

    def unit(self, unit, kind="generation", participant="P", **attributes):
        self.add("units", unit=unit, kind=kind, participant=participant, **attributes)

    def series(self, table, day, values, minutes=60, first=1, column="energy_mwh", **keys):
        """Consecutive periods from `first`; None leaves one out."""
        for period, value in enumerate(values, first):
            if value is not None:
                self.add(table, date=day, period=period, minutes=minutes, **{column: value}, **keys)

    def programmes(self, unit, day, minutes=60, first=1, **by_programme):
        for programme, values in by_programme.items():
            self.series("schedules", day, values, minutes, first, unit=unit, programme=programme)

    def redispatch(self, unit, day, code, values, minutes=60, first=1):
        self.series("redispatches", day, values, minutes, first, unit=unit, code=code, price_eur_mwh=80)

    def tertiary(self, unit, day, period, power_mw, kind="scheduled", direction="up", **more):
        row = {"unit": unit, "date": day, "period": period, "kind": kind, "direction": direction}
        self.add("tertiary_activations", **row, power_mw=power_mw, price_eur_mwh=100, **more)

    def integrated(self, unit, day, energies, still=()):
        """Telemetry by quarter-hour. It wavers by 1 MW, but for the positions in `still`."""
        for index, energy in enumerate(energies):
            if energy is not None:
                mwh, ripple = Decimal(energy), 0 if index in still else 1
                start = period_start_utc(day, index + 1, 15)
                self.telemetry.append((unit, start, mwh, 4 * mwh - ripple, 4 * mwh + ripple, 3))

    def sampled(self, unit, day, powers, per_quarter=15):
        """Telemetry from evenly spaced samples in MW, from midnight."""
        for index in range(len(powers) // per_quarter):
            samples = [Decimal(mw) for mw in powers[index * per_quarter : (index + 1) * per_quarter]]
            mwh = round(sum(samples) / per_quarter / 4, 3)
            start = period_start_utc(day, index + 1, 15)
            self.telemetry.append((unit, start, mwh, min(samples), max(samples), per_quarter))

    def draft(self, root, settings):
        draft = draft_with(root, MONTH, settings, **{t: _csv(r) for t, r in self.tables.items()})
        quarters = pl.DataFrame(self.telemetry, schema=TELEMETRY_SCHEMA, orient="row")
        placed = quarters.with_columns(source_file=pl.lit("telemetry.csv")).with_row_index("source_row", 2)
        draft.write_input("telemetry_quarters", placed)
        return draft


def _csv(rows):
    header = list(dict.fromkeys(name for row in rows for name in row))
    return "\n".join(
        [",".join(header), *(",".join(str(row.get(name, "")) for name in header) for row in rows)]
    )


def publish_results(draft, warehouse, digest="digest"):
    """Publishes what the stages under test wrote, so that the views and commands can read it."""
    if not draft.result_path("ledger").exists():
        draft.write_result("ledger", pl.DataFrame(schema={"line_id": pl.String}))
    identity = Identity(str(draft.month), digest, {"scope": "system"}, None, "0", "", "")
    facts = {"edition": "2022", "provisional": False, "what_if": False}
    publish(Warehouse(warehouse), draft.run_dir, identity, None, facts)

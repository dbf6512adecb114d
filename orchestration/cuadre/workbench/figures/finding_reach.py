"""Which ledger lines a finding is about, as the column `lines` of the seed `checks` says.

docs/engineering/add-a-rule.md explains its words.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property

import duckdb

from cuadre.core.components import components
from cuadre.core.periods import Month, period_start_utc
from cuadre.stored_texts import declared_checks
from cuadre.workbench.figures.finding_times import one_of
from cuadre.workbench.reading import Record

WHOSE = ("own", "everyone", "measured", "marked", "all_marked", "file", "gaps")
SPANS = ("period", "day", "month", "faulty", "unchecked")

# A finding's reference begins with the procedure of the service that it is about.
_SERVICES = {
    "P.O. 3.2": "constraints",
    "P.O. 7.3": "tertiary",
    "P.O. 3.9": "reserve",
    "P.O. 14.4 §14": "imbalance",
}

# A delivery day, with the instants in UTC from and to which a part of it runs.
Span = tuple[date, datetime, datetime]


@dataclass
class Reach:
    """The lines that overlap a span and meet every field that is given."""

    spans: list[Span] = field(default_factory=list)
    codes: list[str] | None = None
    service: str | None = None
    components: list[str] | None = None
    assumptions: list[str] | None = None
    gap_within: str | None = None
    source_file: str | None = None


class Reaches:
    """Works out the reach of some findings of one run, which have their clock times."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, month: Month, findings: list[Record]) -> None:
        self._connection, self._month, self._findings = connection, month, findings

    def of(self, finding: Record) -> Reach:
        check = declared_checks().get(finding["check_id"], {})
        whose, span, service, *_ = *check.get("lines", "own period").split(), "", ""
        unit = finding["unit"]
        if whose in ("own", "measured") and unit is None:
            whose = "file" if finding["source_file"] else "none"
        if whose == "none" or (whose == "file" and not finding["source_file"]):
            return Reach()
        if span == "unchecked":
            return self._of_checks_not_made(finding)
        reach = Reach(self._spans(finding, span))
        if whose in ("own", "everyone"):
            reach.codes = [unit] if whose == "own" else None
            cited = (
                code for start, code in _SERVICES.items() if (finding["reference"] or "").startswith(start)
            )
            reach.service = service or next(cited, None)
        elif whose == "measured":
            reach.codes = [unit, *self._holders[unit]]
            reach.components = ["imbalance", *(code for code, one in components().items() if one.penalty)]
        elif whose == "file":
            reach.source_file = finding["source_file"]
        elif whose == "gaps":
            # The message names the component and then, after a colon, the gap.
            reach.components = finding["message"].partition(":")[0].split()
            reach.gap_within, reach.codes = str(finding["message"]), unit and [unit]
            if unit is None:
                reach.spans = self._spans(finding, "month")
        else:
            reach.assumptions = [
                self._texts[name] for name in check["assumptions"].split() if name in self._texts
            ]
            if unit and whose == "marked":
                reach.codes = [unit, *self._holders[unit], *self._members[unit]]
        return reach

    def is_known(self, code: str | None) -> bool:
        """Whether it is a unit, a zone or a BRP. A finding may also name a contract, or a mistyped code."""
        return bool(code and (self._holders[code] or self._members[code]))

    def _spans(self, finding: Record, span: str) -> list[Span]:
        day, start = finding["delivery_date"], finding["start_utc"]
        if span == "faulty":
            return self._faults[finding["check_id"].removeprefix("telemetry_"), finding["unit"], day]
        if span == "period" and start:
            return [(day, start, start + timedelta(minutes=finding["minutes"]))]
        days = self._month.days if span == "month" or day is None else [day]
        return [(one, _midnight(one), _midnight(one + timedelta(days=1))) for one in days]

    def _of_checks_not_made(self, finding: Record) -> Reach:
        """The lines whose delivery was not checked. A group's check is of its units' lines."""
        unit = finding["unit"]
        checks = self._connection.execute(
            """
            select service, delivery_date, start_utc, start_utc + to_minutes(minutes) from checks_not_made
            where unit = ? and reference is not distinct from ? and ends_with(?, 'of the ' || missing || '.')
            """,
            [unit, finding["reference"], str(finding["message"])],
        ).fetchall()
        # A unit in a zone is checked with its zone, and not with its BRP.
        members = [one for one in self._members[unit] if self._holders[one][0] == unit]
        return Reach([check[1:] for check in checks], [unit, *members], checks[0][0] if checks else None)

    @cached_property
    def _holders(self) -> dict[str, list[str]]:
        """The zone and then the BRP of each unit, and the BRP of each zone."""
        holders: dict[str, list[str]] = defaultdict(list)
        query = "select distinct unit, zone, coalesce(brp, participant) from stored_inputs.units order by all"
        for unit, zone, brp in self._connection.execute(query).fetchall():
            holders[unit] += filter(None, [zone, brp])
            if zone and brp and brp not in holders[zone]:
                holders[zone].append(brp)
        return holders

    @cached_property
    def _members(self) -> dict[str, list[str]]:
        members: dict[str, list[str]] = defaultdict(list)
        for code, holders in self._holders.items():
            for holder in holders:
                members[holder].append(code)
        return members

    @cached_property
    def _texts(self) -> dict[str, str]:
        return dict(self._connection.execute("select assumption_id, text from assumptions").fetchall())

    @cached_property
    def _faults(self) -> dict[tuple[str, str, date], list[Span]]:
        """The quarter-hours of each diagnosis, unit and day."""
        of_telemetry = [one for one in self._findings if one["check_id"].startswith("telemetry_")]
        quarters = self._connection.execute(f"""
            select replace(diagnosis, 'telemetry_', ''), unit, delivery_date, start_utc from reconciliation
            where {one_of("unit", of_telemetry)} and diagnosis not in ('ok', 'deviation')
        """)
        faults: dict[tuple[str, str, date], list[Span]] = defaultdict(list)
        for diagnosis, unit, day, start in quarters.fetchall():
            faults[diagnosis, unit, day].append((day, start, start + timedelta(minutes=15)))
        return faults


def _midnight(day: date) -> datetime:
    return period_start_utc(day, 1, 60)

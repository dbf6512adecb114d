"""The findings of one replay: what it could not check, and how far its result can be trusted."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

import polars as pl

from cuadre.core.draft import DraftRun
from cuadre.core.vocabulary import word
from cuadre.findings import Finding, Severity, findings_frame
from cuadre.messages import Message, joined, plural
from cuadre.replay.stages.standing import DOUBTS

_SERVICES = {
    "tertiary": word("tertiary"),
    "reserve": word("reserve"),
    "rebalancing": Message("rebalancing"),
    "curtailment": Message("curtailment"),
}
_NOR = Message(" and no ")
_VALID_OFFER = Message("valid offer")


@dataclass
class ReplayFindings:
    draft: DraftRun
    service: str
    reference: str
    _findings: list[Finding] = field(default_factory=list)
    _unchecked: Counter[tuple[str, str]] = field(default_factory=Counter)
    _unoffered: list[Mapping[str, Any]] = field(default_factory=list)
    _doubted: dict[tuple[str, str | None], list[Mapping[str, Any]]] = field(default_factory=dict)
    _replayed: bool = False

    @property
    def _name(self) -> Message:
        return _SERVICES[self.service]

    def note(
        self,
        severity: Severity,
        check_id: str,
        message: Message,
        at: Mapping[str, Any] | None = None,
        thousandths: int | None = None,
        reference: str | None = None,
    ) -> None:
        """`at` is the input row that it is about. Rows of the day before the month are not reported."""
        row = at or {}
        if row.get("date", date.max) >= self.draft.month.first_day:
            finding = Finding(
                severity,
                check_id,
                message,
                unit=row.get("unit"),
                delivery_date=row.get("date"),
                period=row.get("period"),
                source_file=row.get("source_file"),
                source_row=row.get("source_row"),
                reference=reference or self.reference,
                quantity=None if thousandths is None else Decimal(thousandths).scaleb(-3),
            )
            self._findings.append(finding)

    def replayed(self, need: Mapping[str, Any], short_by: int = 0, measure: str = "MW") -> None:
        self._replayed |= need["date"] >= self.draft.month.first_day
        if short_by > 0:
            short = Decimal(short_by).scaleb(-3)
            message = Message(
                "The {service} replay falls {short} {measure} short of this need.",
                service=self._name,
                short=short,
                measure=measure,
            )
            self.note("warning", "replay_need_not_met", message, need, short_by)

    def not_replayed(self, need: Mapping[str, Any]) -> None:
        if need["date"] >= self.draft.month.first_day:
            self._unoffered.append(need)

    def not_checked(self, doubt: str, at: Mapping[str, Any]) -> None:
        """`doubt` is one of `DOUBTS`. There is one finding for each doubt and unit."""
        if at["date"] >= self.draft.month.first_day:
            self._doubted.setdefault((doubt, at.get("unit")), []).append(at)

    def count_unchecked(self, rooms: pl.DataFrame) -> None:
        """Takes a row per unit and period, with `date` and `lacks`, which is the English of a message."""
        unchecked = rooms.filter(pl.col("lacks").is_not_null(), pl.col("date") >= self.draft.month.first_day)
        for unit, lacks, periods in unchecked.group_by("unit", "lacks").len().iter_rows():
            self._unchecked[unit, lacks] += periods

    def write(
        self, lacking: Message = _VALID_OFFER, tables: tuple[str, ...] = ("limits", "unavailability")
    ) -> None:
        """`lacking` is what a need that was not replayed lacked; `tables` hold the limits that apply."""
        for (unit, lacks), periods in self._unchecked.items():
            message = plural(
                "The {service} replay could not check all of the unit's limits in {count:,} period, "
                "for want of {input}.",
                "The {service} replay could not check all of the unit's limits in {count:,} periods, "
                "for want of {input}.",
                count=periods,
                service=self._name,
                input=Message(lacks),
            )
            self.note("warning", "replay_limit_unchecked", message, {"unit": unit})
        for (doubt, _), places in self._doubted.items():
            why, remedy = DOUBTS[doubt]
            message = plural(
                "The {service} allocation was not checked in this case: {why}. Only {input} would tell.",
                "The {service} allocation was not checked in {count:,} cases, of which this is the first: "
                "{why}. Only {input} would tell.",
                count=len(places),
                service=self._name,
                why=why,
                input=remedy,
            )
            self.note("info", "replay_not_checked", message, places[0])
        if self._unoffered:
            message = plural(
                "This {service} need was not replayed, since the inputs hold no {input} for it.",
                "{count:,} {service} needs were not replayed, since the inputs hold no {input} for them; "
                "this is the first.",
                count=len(self._unoffered),
                service=self._name,
                input=lacking,
            )
            self.note("warning", "replay_not_run", message, self._unoffered[0])
        if self._replayed:
            self._add_caveats(tables)
        order = ["check_id", "delivery_date", "period", "unit", "message"]
        self.draft.write_findings(f"{self.service}_replay", findings_frame(self._findings).sort(order))

    def _add_caveats(self, tables: tuple[str, ...]) -> None:
        if self.draft.settings.scope == "portfolio":
            message = Message(
                "In portfolio scope nothing is replayed against the system's need. The party's "
                "{service} blocks are judged against the published marginal price.",
                service=self._name,
            )
            self.note("info", "replay_portfolio_scope", message)
        absent = [name for name in tables if self.draft.scan_input(name).head(1).collect().is_empty()]
        if absent:
            message = Message(
                "The {service} replay applied no {tables}: the inputs hold none.",
                service=self._name,
                tables=joined(_NOR, absent),
            )
            self.note("info", "replay_limit_unchecked", message)

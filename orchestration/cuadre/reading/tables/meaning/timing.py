"""Works out the zone of a table's times, and whether they mark the start or the end of a period."""

import re
from collections.abc import Iterator
from datetime import timedelta

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.messages import Message
from cuadre.reading.cells.times import is_summer_time
from cuadre.reading.grids.headers import says_start
from cuadre.reading.grids.period_labels import clock_text, is_span
from cuadre.reading.grids.qualifiers import OTHER_ZONE, SUMMER, WINTER, qualifiers
from cuadre.reading.grids.words import folded
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.meaning.evidence import Doubts, Evidence, Title, agreed, the_header, the_setting

_ZONED = re.compile(r"(?i):\d\d([.,]\d+)? ?(z|utc|gmt|ces?t|[-+]\d\d(:?\d\d)?)$")
SEASON_ZONES = {SUMMER: "UTC+2", WINTER: "UTC+1"}
EDGES = {"start": Message("the start"), "end": Message("the end")}
# Rows that give both edges of their period leave no doubt.
BOTH_EDGES = Evidence("start", Message("its rows"))
_SETTABLE_ZONES = (TIME_ZONE, "UTC", "UTC+1", "UTC+2", "Atlantic/Canary")


def zone_of(layout: Layout, role: str, titles: list[Title], doubts: Doubts) -> Evidence[str]:
    """The zone of a column of times, or of the days and numbers of periods."""
    header, sample, setting = layout.header(role), layout.sample(role), layout.settings.time_zone
    if role != "period" and sample and all(_ZONED.search(text) for text in sample if text[0].isdigit()):
        return Evidence(setting)
    own = _header_zones(header)
    if role in ("period", "clock"):
        own += _header_zones(layout.header("date"))
    all_evidence = own or [zone for title in titles for zone in _zones(title)]
    is_stated = "time_zone" in layout.settings.model_fields_set
    if role == "period":
        other = next((evidence for evidence in all_evidence if evidence.value != TIME_ZONE), None)
        if other and not (is_stated and setting == TIME_ZONE):
            problem = Message(
                "{place} speaks of {other}, but numbered periods count from midnight in Madrid. Give each "
                "period by its time instead; or, if they do count from midnight in Madrid, {paste}",
                place=other.place,
                other=other.value,
                paste=layout.paste(time_zone=TIME_ZONE),
            )
            doubts[problem] = _differs_from_madrid(other.value, layout)
        return Evidence(TIME_ZONE)
    default = (
        Evidence[str](setting) if setting == TIME_ZONE else Evidence[str](setting, the_setting("time_zone"))
    )
    if is_stated and not any(evidence.is_sure for evidence in own):
        return default
    chosen, other = agreed(all_evidence, default)
    if other:
        named = other.value if other.value in _SETTABLE_ZONES else chosen.value
        problem = Message(
            "{place} speaks of {other}, but the times under {header!r} would be read in {chosen}. If that is "
            'right, give "{chosen}" below. If they are in {named}, {paste}',
            place=other.place,
            other=other.value,
            header=header,
            chosen=chosen.value,
            named=named,
            paste=layout.paste(time_zone=named),
        )
        when = _differs_from_madrid(other.value, layout) if chosen.value == TIME_ZONE else None
        doubts[problem] = when
    return chosen


def marks_of(layout: Layout, titles: list[Title], doubts: Doubts) -> Evidence[str]:
    """`start` or `end`. A time that nothing speaks of is a start."""
    if not layout.has_times_of_day and layout.table.name != "telemetry":
        return Evidence("start")
    index = layout.positions.get("clock", layout.positions.get("start", layout.positions.get("time")))
    header = "" if index is None else layout.headers[index]
    is_by_ends = index in layout.ends.values()
    sample = [layout.headers[at] for at in layout.labels] if index is None else layout.sample(index)
    if any(map(is_span, sample[:3])) or (layout.ends and not is_by_ends):
        return BOTH_EDGES
    setting = layout.settings.period_times
    default = Evidence[str](setting, the_setting("period_times")) if setting else Evidence("start")
    if "period_times" in layout.settings.model_fields_set:
        return default
    if is_by_ends:
        return Evidence("end", the_header(header))
    evidence = [
        Evidence(mark, title.place, title.is_sure and len(qualifiers(title.value).marks) == 1)
        for title in titles
        for mark in qualifiers(title.value).marks
    ]
    if says_start(header):
        evidence.insert(0, Evidence("start", the_header(header)))
    elif _is_a_customers_download(layout, sample):
        evidence.append(Evidence("end", Message("the layout of a distributor's download")))
    chosen, other = agreed(evidence, default)
    if other:
        problem = Message(
            "{place} speaks of {edge} of each period, but its times would be read as {other_edge}. If they "
            'mark the start, give "start" below. If they mark the end, {paste}',
            place=other.place,
            edge=EDGES[other.value],
            other_edge=EDGES[chosen.value],
            paste=layout.paste(period_times="end"),
        )
        doubts[problem] = None
    return chosen


def _is_a_customers_download(layout: Layout, clocks: list[str]) -> bool:
    """Datadis gives each point's times from 01:00 to 24:00, and does not say that they are ends."""
    is_its_own = re.fullmatch("consumok?wh", folded(layout.header("energy_mwh"))) is not None
    is_its_own &= "unit" not in layout.positions
    ends_at_24 = any((clock_text(text) or "").startswith("24:00") for text in clocks)
    return {"point", "clock"} <= layout.positions.keys() and (is_its_own or ends_at_24)


def _header_zones(header: str) -> list[Evidence[str]]:
    title, words = Title(header, the_header(header)), folded(header)
    zones = list(_zones(title))
    if not zones and words.endswith(("utc", "local")):
        return [Evidence("UTC" if words.endswith("utc") else TIME_ZONE, title.place)]
    return zones


def _zones(title: Title) -> Iterator[Evidence[str]]:
    """People write CET and GMT+1 for Madrid's time, in summer too, so neither is sure to be an offset."""
    words = folded(title.value)
    for zone in qualifiers(title.value).zones:
        if zone not in SEASON_ZONES:
            is_sure = title.is_sure and not zone.startswith(("UTC+", "UTC-", OTHER_ZONE))
            yield Evidence(zone, title.place, is_sure)
        elif re.search("cet|cest", words):
            yield Evidence(TIME_ZONE, title.place, title.is_sure)
        elif re.search("hora(rio)?(verano|invierno)|(summer|winter)time", words) and "cambio" not in words:
            yield Evidence(SEASON_ZONES[zone], title.place, False)


def _differs_from_madrid(zone: str, layout: Layout) -> pl.Expr | None:
    """The rows on which an offset is not Madrid's. Any other zone always differs."""
    table = layout.table
    dated = "date" if table.has_periods else "time" if "time" in table.columns else layout.dated_role
    if dated is None or zone not in SEASON_ZONES.values():
        return None
    instants = pl.col(dated).cast(pl.Datetime("us")) + timedelta(hours=12 if dated == "date" else 0)
    return is_summer_time(instants) != (zone == SEASON_ZONES[SUMMER])

"""Works out the zone of a table's times, and whether they mark the start or the end of a period."""

import re
from datetime import timedelta

import polars as pl

from cuadre.core.periods import TIME_ZONE
from cuadre.core.settings.reading import FileSettings
from cuadre.reading.cells.times import is_summer_time
from cuadre.reading.grids.headers import says_start
from cuadre.reading.grids.period_labels import is_span
from cuadre.reading.grids.qualifiers import OTHER_ZONE, SUMMER, WINTER, qualifiers
from cuadre.reading.grids.sheets import Grid
from cuadre.reading.grids.words import folded
from cuadre.reading.tables.layout import Layout
from cuadre.reading.tables.meaning.evidence import Doubt, Evidence, Title, agreed, setting_place

_ZONED = re.compile(r"(?i):\d\d([.,]\d+)? ?(z|utc|gmt|ces?t|[-+]\d\d(:?\d\d)?)$")
_SEASON_ZONES = {SUMMER: "UTC+2", WINTER: "UTC+1"}
_SETTABLE_ZONES = (TIME_ZONE, "UTC", "UTC+1", "UTC+2", "Atlantic/Canary")


def zone_of(
    grid: Grid, layout: Layout, role: str, titles: list[Title], settings: FileSettings
) -> tuple[Evidence[str], Doubt | None]:
    """The zone of a column of times, or of the days and numbers of periods."""
    header = layout.header(role)
    if role in layout.positions and role != "period":
        sample = grid.sample(layout.header_row, layout.positions[role])
        if sample and all(_ZONED.search(text) for text in sample if text[0].isdigit()):
            return Evidence(settings.time_zone), None
    place = f"the header {header!r}"
    own = list(_zones(Title(header, place), is_header=True))
    if role in ("period", "clock"):
        own += _zones(Title(layout.header("date"), f"the header {layout.header('date')!r}"), is_header=True)
    all_evidence = own or [zone for title in titles for zone in _zones(title)]
    if role == "period":
        is_stated = "time_zone" in settings.model_fields_set and settings.time_zone == TIME_ZONE
        return Evidence(TIME_ZONE), None if is_stated else _numbers_in_another_zone(all_evidence, layout)
    default = Evidence[str](
        settings.time_zone, "" if settings.time_zone == TIME_ZONE else setting_place("time_zone")
    )
    if "time_zone" in settings.model_fields_set and not any(evidence.is_sure for evidence in own):
        return default, None
    chosen, other = agreed(all_evidence, default)
    if other is None:
        return chosen, None
    named = other.value if other.value in _SETTABLE_ZONES else chosen.value
    return chosen, Doubt(
        f"{other.place} speaks of {other.value}, but the times under {header!r} would be read in "
        f"{chosen.value}",
        f'If that is right, give "{chosen.value}" below. If they are in {named}',
        {"time_zone": named},
        _differs_from_madrid(other.value, layout) if chosen.value == TIME_ZONE else None,
    )


def marks_of(
    grid: Grid, layout: Layout, titles: list[Title], settings: FileSettings
) -> tuple[Evidence[str], Doubt | None]:
    """`start` or `end`. A time that nothing speaks of is a start."""
    evidence = [
        Evidence(mark, title.place, title.is_sure and len(qualifiers(title.text).marks) == 1)
        for title in titles
        for mark in qualifiers(title.text).marks
    ]
    if not layout.has_times_of_day:
        end = next((one for one in evidence if one.value == "end"), None)
        if end and layout.table.name == "telemetry":
            return Evidence("start"), Doubt(
                f"{end.place} speaks of the ends of periods, but telemetry is read as samples, each taken "
                "at an instant",
                'Read mean powers with table = "meters"; or, if these are samples',
                {"ignore_titles": True},
            )
        return Evidence("start"), None
    index = layout.positions.get("clock", layout.positions.get("start"))
    header = "" if index is None else layout.headers[index]
    is_by_ends = index in layout.ends.values()
    labels = [layout.headers[at] for at in layout.labels]
    sample = labels if index is None else grid.sample(layout.header_row, index)
    if any(map(is_span, sample[:3])) or (layout.ends and not is_by_ends):
        return Evidence("start", "its rows"), None
    default = Evidence[str](
        settings.period_times or "start", setting_place("period_times") if settings.period_times else ""
    )
    if "period_times" in settings.model_fields_set:
        return default, None
    if is_by_ends:
        return Evidence("end", f"the header {header!r}"), None
    if says_start(header):
        evidence.insert(0, Evidence("start", f"the header {header!r}"))
    chosen, other = agreed(evidence, default)
    if other is None:
        return chosen, None
    return chosen, Doubt(
        f"{other.place} speaks of the {other.value} of each period, but its times would be read as the "
        f"{chosen.value}",
        'If they mark the start, give "start" below. If they mark the end',
        {"period_times": "end"},
    )


def _numbers_in_another_zone(all_evidence: list[Evidence[str]], layout: Layout) -> Doubt | None:
    if not (other := next((evidence for evidence in all_evidence if evidence.value != TIME_ZONE), None)):
        return None
    return Doubt(
        f"{other.place} speaks of {other.value}, but numbered periods count from midnight in Madrid",
        "Give each period by its time instead; or, if they do count from midnight in Madrid",
        {"time_zone": TIME_ZONE},
        _differs_from_madrid(other.value, layout),
    )


def _zones(title: Title, is_header: bool = False) -> list[Evidence[str]]:
    """People write CET and GMT+1 for Madrid's time, in summer too, so neither is sure to be an offset."""
    words = folded(title.text)
    zones = []
    for zone in qualifiers(title.text).zones:
        if zone in _SEASON_ZONES and re.search("cet|cest", words):
            zones.append(Evidence(TIME_ZONE, title.place, title.is_sure))
        elif zone in _SEASON_ZONES:
            if re.search("hora(rio)?(verano|invierno)|(summer|winter)time", words) and "cambio" not in words:
                zones.append(Evidence(_SEASON_ZONES[zone], title.place, False))
        else:
            zones.append(
                Evidence(
                    zone, title.place, title.is_sure and not zone.startswith(("UTC+", "UTC-", OTHER_ZONE))
                )
            )
    if is_header and not zones and words.endswith(("utc", "local")):
        zones.append(Evidence("UTC" if words.endswith("utc") else TIME_ZONE, title.place))
    return zones


def _differs_from_madrid(zone: str, layout: Layout) -> pl.Expr | None:
    """The rows on which an offset is not Madrid's. Any other zone always differs."""
    if zone not in _SEASON_ZONES.values():
        return None
    dated = (
        "date"
        if layout.table.has_periods
        else "time"
        if "time" in layout.table.columns
        else layout.dated_role
    )
    if dated is None:
        return None
    instants = pl.col(dated).cast(pl.Datetime("us")) + timedelta(hours=12 if dated == "date" else 0)
    return is_summer_time(instants) != (zone == _SEASON_ZONES[SUMMER])

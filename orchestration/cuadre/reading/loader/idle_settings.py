"""Refuses a setting under `[reading.files."…"]` that none of the files it names can honour."""

from collections.abc import Collection, Iterator, Mapping

from cuadre.core.periods import TIME_ZONE
from cuadre.core.settings.reading import FileSettings, ReadingSettings, matches
from cuadre.core.tables import GRAIN_MINUTES
from cuadre.errors import Fault
from cuadre.messages import Message
from cuadre.reading.contents import Content
from cuadre.reading.grids.measures import MEASURES
from cuadre.reading.tables.meaning.scales import as_measure_of
from cuadre.reading.tables.parts import figures_of
from cuadre.reading.tables.rows.signs import Signs
from cuadre.reading.tables.table_reader import TableReader

# Each of these is honoured wherever a file has what it speaks of.
_OF_ANY_FILE = {"encoding", "decimal_mark", "surplus_decimals"}
_OF_ANY_TABLE = {"table", "date_order", "repeated_hour", "missing_repeated_hour", "fill_down"}
_OF_ANY_TABLE |= {"ignore_columns", "ignore_titles", "empty_samples"}


def idle_settings(content: Content, settings: ReadingSettings) -> dict[str, Message]:
    """The file's own settings that its reader does not follow, each with the reason."""
    given = settings.of_file(content.name)
    if content.reader:
        followed, reasons = _OF_ANY_FILE | _OF_ANY_TABLE, _how_it_is_read(content.reader)
    else:
        as_published = FileSettings(signs="as_written", period_times="end" if content.readings else None)
        followed = _OF_ANY_FILE | {name for name, value in as_published if value == getattr(given, name)}
        followed |= {"energy_unit"} if content.readings else set()
        followed |= {"table"} if given.table == "meters" else set()
        reasons = {}
    fixed = Message("it is read as {format}, a format that leaves no such choice", format=content.format)
    idle = {name: reasons.get(name, fixed) for name in given.model_fields_set - followed}
    return {name: reason for name, reason in idle.items() if reason}


def refusals(
    settings: ReadingSettings, idle: Mapping[str, dict[str, Message]], unopened: Collection[str]
) -> Iterator[Fault]:
    """A pattern may name a folder or a workbook, so it is enough that one of its tables follows it."""
    for pattern, given in settings.files.items():
        names = [name for name in idle if matches(name, pattern)]
        if not names or any(matches(name, pattern) for name in unopened):
            continue
        for setting in sorted(given.model_fields_set.intersection(*(idle[name] for name in names))):
            problem = Message(
                'the setting {setting} under [reading.files."{pattern}"] cannot be honoured: {reason}. '
                "Remove the setting, or correct the file",
                setting=setting,
                pattern=pattern,
                reason=idle[names[0]][setting],
            )
            yield Fault(names[0], problem)


def _how_it_is_read(reader: TableReader) -> dict[str, Message | None]:
    """For each setting, how the table is read in spite of it. Nothing where it is followed."""
    meaning, layout, table, given = reader.meaning, reader.layout, reader.table, reader.settings
    signs, periods = Signs(meaning), reader.cells.named.periods
    lengths = {GRAIN_MINUTES.get(table.grain), 15 if "hour_quarter" in layout.positions else None}
    lengths |= {int(text) for text in layout.sample(layout.positions.get("minutes")) if text.isdecimal()}
    lengths |= set() if periods is None else set(periods["label_minutes"])
    scales = [
        (table.columns[role], meaning.scales[index].value)
        for role in figures_of(table)
        for index in layout.columns_of(role)
        if role not in meaning.others.measures
    ]
    zones = {zone.value for zone in meaning.zones.values()} or {TIME_ZONE}
    outcomes: dict[str, tuple[object, Message]] = {
        "minutes": (
            table.has_periods and lengths <= {None, given.minutes},
            Message("its periods have another length") if table.has_periods else Message("it has no periods"),
        ),
        "period_times": (
            meaning.marks.value == given.period_times,
            Message("it has no times that could be so read"),
        ),
        "time_zone": (
            given.time_zone in zones,
            Message("its days and times are those of {zone}", zone=min(zones)),
        ),
        "signs": (
            given.signs == "as_written" or signs.reversed or signs.roles,
            Message("no figure of it has a sign"),
        ),
        "sign_words": (meaning.others.signs, Message("it has no column of signs")),
        "column_per_unit": (
            given.column_per_unit == any(part.unit for part in layout.parts),
            Message("its columns are not one for each unit"),
        ),
        "good_quality": (meaning.others.quality, Message("it has no column of telemetry's quality")),
    }
    measures = ", ".join(dict.fromkeys(scale.name for _, scale in scales))
    for name in ("energy_unit", "power_unit", "price_unit", "amount_unit"):
        measure = MEASURES.get(getattr(given, name))
        is_used = measure and any(scale == as_measure_of(table, column, measure) for column, scale in scales)
        outcomes[name] = (
            is_used,
            Message("its figures are in {measures}", measures=measures)
            if scales
            else Message("no figure of it lacks a unit"),
        )
    return {
        name: None if ok else Message("it is read as {table}, and {how}", table=table.name, how=how)
        for name, (ok, how) in outcomes.items()
    }

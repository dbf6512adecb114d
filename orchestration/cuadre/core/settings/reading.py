"""The `[reading]` section of `cuadre.toml`."""

import glob
import json
from fnmatch import fnmatchcase
from typing import Any, Literal

from pydantic import Field, field_validator

from cuadre.core.settings.section import Section
from cuadre.core.tables import input_tables
from cuadre.messages import Message, joined


def matches(name: str, pattern: str) -> bool:
    """Whether a pattern names a file or sheet, its last parts, or a folder or archive that holds it."""
    name, pattern = f"/{name.lower()}", pattern.lower().replace("\\", "/").removeprefix("./").strip("/")
    return any(fnmatchcase(name, f"*/{pattern}{rest}") for rest in ("", "/*", "#*"))


def setting(name: str, value: object, other: object = None) -> Message:
    """Names a setting in a refusal, as `reading.minutes = 60 or 15`."""
    values = {"setting_name": f"reading.{name}", "value": _toml(value)}
    if other is None:
        return Message("{setting_name} = {value}", **values)
    return Message("{setting_name} = {value} or {other}", **values, other=_toml(other))


def setting_to_paste(name: str, **values: object) -> Message:
    """Ends a refusal, as in `If they are hours, {…}`, with the lines that set `values` for one file."""
    lines = [f"[reading.files.{_toml(glob.escape(name))}]"]
    lines += [f"{key} = {_toml(value)}" for key, value in values.items()]
    return joined("\n    ", [Message("add this to cuadre.toml (the line in brackets only once):"), *lines])


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


class FileForm(Section):
    """What a table's file leaves unsaid."""

    decimal_mark: Literal[".", ","] | None = None
    """The decimal mark of numbers that are written as text. By default the file's own numbers show it: a
    file that has `0,5` uses the comma."""

    date_order: Literal["day_first", "month_first"] | None = None
    """Whether `01/02/2024` is 1 February (`day_first`) or 2 January. By default the day comes first, and a
    file is refused if its dates suggest otherwise."""

    minutes: Literal[15, 60] | None = None
    """The length of a period in a table that has no `minutes` column. By default it is worked out from the
    periods: a day with a period 96 is in quarter-hours."""

    period_times: Literal["start", "end"] | None = None
    """Whether a time such as `01:00` marks the start or the end of its period. By default it is the start,
    unless a header or a title says that it is the end. In telemetry, `end` says that each power is the mean
    of the step before its time."""

    time_zone: Literal["Europe/Madrid", "UTC", "UTC+1", "UTC+2", "Atlantic/Canary"] = "Europe/Madrid"
    """The zone of times that do not give their own. `UTC+1` is Madrid's winter time kept all year."""

    repeated_hour: Literal["first", "second"] | None = None
    """The hour from 02:00 to 03:00 comes twice when the clocks go back. This says which of the two a time
    means, when neither the file nor the order of its rows shows it."""

    missing_repeated_hour: Literal["doubt", "accept"] = "doubt"
    """What to do when prices or meters give 24 hours for the day that has 25. The two hours from 02:00 may
    have been added together, so by default Cuadre does not trust them. `accept` reads the rows as they are,
    with one hour missing."""

    energy_unit: Literal["Wh", "kWh", "MWh", "GWh", "W", "kW", "MW", "GW"] | None = None
    """The unit of energies whose header names none; MWh by default. A unit of power, such as `kW`, means
    that each figure is the mean power over its period. Given for one file, this and the next three
    settings also outrank a header that names the default unit, such as `energy_mwh`."""

    power_unit: Literal["W", "kW", "MW", "GW"] | None = None
    """The unit of powers whose header names none; MW by default."""

    price_unit: Literal["EUR/MWh", "EUR/kWh", "cEUR/kWh", "EUR/MW", "EUR/kW"] | None = None
    """The unit of prices whose header names none. By default it is EUR/MWh for energy and EUR/MW for
    reserve. `cEUR/kWh` is cents per kWh."""

    amount_unit: Literal["EUR", "kEUR", "MEUR", "cEUR"] | None = None
    """The unit of amounts whose header names none: euros (the default), or thousands, millions or cents."""

    signs: Literal["as_written", "reversed"] | None = None
    """Cuadre counts consumption, downward energy and payments by the unit as negative. Use `reversed` for a
    file that writes them as positive and does not say so. Use `as_written` if its figures already have the
    right sign, whatever its titles and columns say."""

    sign_words: dict[str, Literal["positive", "negative"]] = Field(default_factory=dict)
    """Your own words in a column of sign or direction, such as `{ AE = "negative", AS = "positive" }`."""

    column_per_unit: bool | None = None
    """Whether each column of figures belongs to the programming unit in its header. By default this is so
    when the table has no `unit` column and those headers look like codes, such as `CCGT1`."""

    fill_down: tuple[str, ...] = ()
    """The headers of columns in which an empty cell repeats the value above it, such as `["UP", "Fecha"]`.
    Merged cells are left like this when a sheet is saved as CSV."""

    ignore_columns: tuple[str, ...] = ()
    """The headers of columns to leave out, whatever they hold, such as `["Observaciones"]`."""

    ignore_titles: bool = False
    """Whether to disregard what the file's name, the sheet's name and the lines around the table say about
    units, times and signs."""

    encoding: str | None = None
    """The encoding of text files that do not mark their own. By default UTF-8 is tried, then Windows-1252."""

    empty_samples: Literal["refuse", "skip"] = "skip"
    """What to do with a telemetry sample that is empty, a word, a sentinel or marked as bad. `skip` reads it
    as not taken, and counts it in a finding."""

    good_quality: tuple[str, ...] = ()
    """The marks of a good sample in telemetry's column of quality, such as `["1"]`. Any other mark is then
    bad. By default Cuadre knows the usual words, and the codes of OPC and IEC 60870."""

    surplus_decimals: Literal["refuse", "round"] = "refuse"
    """What to do with a figure that has more decimals than its column holds, such as 1.2345 MWh. `round`
    rounds it, halves away from zero, and says so in a finding."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "".encode(name or "ascii")
        except LookupError:
            raise ValueError(Message("expected an encoding such as utf-8, cp1252 or cp850")) from None
        return name


_FORM_SETTINGS = tuple(FileForm.model_fields)


class FileSettings(FileForm):
    """The settings of the files that one pattern matches."""

    table: str | None = None
    """The table that the files hold, whatever their names."""

    @field_validator("table")
    @classmethod
    def _known_table(cls, name: str | None) -> str | None:
        if name is not None and name not in input_tables():
            raise ValueError(Message("expected one of {choices}", choices=", ".join(input_tables())))
        return name


class ReadingSettings(FileForm):
    """How files are read."""

    ignore: tuple[str, ...] = ()
    """Patterns of files, folders and sheets that are not input, such as `["old", "*.bak", "*#Summary"]`."""

    files: dict[str, FileSettings] = Field(default_factory=dict)
    """Settings for some files only, under a heading such as `[reading.files."meters*.csv"]`. It takes
    `table`, and every setting from `decimal_mark` to `surplus_decimals`. If two patterns match a file, the
    later one wins."""

    max_file_gb: int = Field(default=64, gt=0)
    """The largest file, packed or unpacked."""

    max_unpacked_gb: int = Field(default=128, gt=0)
    """The most that all the archives of a run may unpack to."""

    max_workbook_gb: int = Field(default=2, gt=0)
    """The largest workbook, XML or JSON file, unpacked. These are read whole."""

    max_expansion: int = Field(default=250, gt=0)
    """How many times its own size an archive may unpack to, once past 32 MB."""

    max_nesting: int = Field(default=5, gt=0)
    """How many archives may lie one inside another."""

    max_files: int = Field(default=100_000, gt=0)
    """The most files that all the archives of a run may hold."""

    def ignores(self, name: str) -> bool:
        return any(matches(name, pattern) for pattern in self.ignore)

    def of_file(self, name: str) -> FileSettings:
        """Its `model_fields_set` names the settings that were given for this file, not for all of them."""
        own: dict[str, Any] = {}
        for pattern, settings in self.files.items():
            if matches(name, pattern):
                own |= settings.model_dump(exclude_unset=True)
        general = {setting: getattr(self, setting) for setting in _FORM_SETTINGS}
        return FileSettings.model_construct(set(own), **general | own)

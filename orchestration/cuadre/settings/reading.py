"""The `[reading]` section of `cuadre.toml`."""

from fnmatch import fnmatchcase
from typing import Literal

from pydantic import Field, field_validator

from cuadre.settings.section import Section
from cuadre.tables import input_tables


def matches(name: str, pattern: str) -> bool:
    """Whether a pattern names a file or sheet, its last parts, or a folder or archive that holds it."""
    name, pattern = f"/{name.lower()}", pattern.lower().replace("\\", "/").removeprefix("./").strip("/")
    return any(fnmatchcase(name, f"*/{pattern}{rest}") for rest in ("", "/*", "#*"))


class FileForm(Section):
    """What a table's file leaves unsaid."""

    decimal_mark: Literal[".", ","] | None = None
    """The decimal mark of numbers written as text. By default the file's own numbers tell."""

    date_order: Literal["day_first", "month_first"] | None = None
    """How to read `01/02/2024`. By default day first; a file whose dates speak against it is refused."""

    minutes: Literal[15, 60] | None = None
    """The length of a period in a table that has no `minutes` column. By default its periods tell."""

    time_zone: Literal["Europe/Madrid", "UTC"] = "Europe/Madrid"
    """The zone of times that carry no offset."""

    repeated_hour: Literal["first", "second"] | None = None
    """Which 02:00-03:00 of the long day a local time means, when the order of the rows does not tell."""

    encoding: str | None = None
    """The encoding of text files with no byte-order mark. By default UTF-8, else Windows-1252."""

    empty_samples: Literal["refuse", "skip"] = "refuse"
    """What to do with a telemetry sample whose power is empty or NaN. `skip` reads it as not taken."""

    surplus_decimals: Literal["refuse", "round"] = "refuse"
    """What to do with more decimals than a column holds. `round` takes ties away from zero, with a
    finding."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "".encode(name or "ascii")
        except LookupError:
            raise ValueError("expected an encoding such as utf-8, cp1252 or cp850") from None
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
            raise ValueError(f"expected one of {', '.join(input_tables())}")
        return name


class ReadingSettings(FileForm):
    """How files are read."""

    ignore: tuple[str, ...] = ()
    """Patterns of files, folders and sheets that are not input, such as `["old", "*.bak", "*#Summary"]`."""

    files: dict[str, FileSettings] = Field(default_factory=dict)
    """Settings for some files only, under a pattern: `[reading.files."meters*.csv"]`. They take `table`, and
    every setting from `decimal_mark` to `surplus_decimals`. A later pattern wins."""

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
        values = {setting: getattr(self, setting) for setting in _FORM_SETTINGS}
        for pattern, settings in self.files.items():
            if matches(name, pattern):
                values |= settings.model_dump(exclude_unset=True)
        return FileSettings(**values)

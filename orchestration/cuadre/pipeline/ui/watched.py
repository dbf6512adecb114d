"""The input folder and the warehouse that `cuadre ui` serves. Imports no Dagster."""

import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from cuadre.core.digests import value_digest
from cuadre.core.periods import Month
from cuadre.errors import InputError, UsageError
from cuadre.reading.files.settings_file import load_settings
from cuadre.reading.files.sources import find_sources

_VARIABLE = "CUADRE_UI"


@dataclass(frozen=True)
class Watched:
    """`inputs` holds a folder for each month, named YYYY-MM; or, with `month`, that month's files."""

    warehouse: str = "warehouse"
    inputs: str | None = None
    month: str | None = None

    def as_environment(self) -> dict[str, str]:
        return {_VARIABLE: json.dumps(asdict(self))}

    @classmethod
    def from_environment(cls) -> "Watched":
        return cls(**json.loads(os.environ.get(_VARIABLE, "{}")))

    def folders(self) -> dict[str, Path]:
        """The input folder of each month that has one."""
        if self.inputs is None:
            return {}
        if self.month is not None:
            return {self.month: Path(self.inputs)}
        folders = {}
        for folder in sorted(Path(self.inputs).glob("*")):
            with suppress(UsageError):
                if folder.is_dir():
                    folders[str(Month.parse(folder.name))] = folder
        return folders


def folder_state(folder: Path) -> str | None:
    """Differs after any change to an input file. None while there is none."""
    try:
        sources = find_sources([folder], load_settings([folder]))
    except InputError as error:
        # The run that this starts will fail and show the fault.
        return value_digest(str(error))
    return value_digest([(source.name, source.stamp) for source in sources]) if sources else None

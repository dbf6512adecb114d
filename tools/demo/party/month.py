"""The files of the month, as the party would have them in a folder."""

from tools.demo.files import Content, csv_text
from tools.demo.party.entries import statement_entries
from tools.demo.party.own_files import own_tables
from tools.demo.party.simel import meter_files
from tools.demo.party.stories import ERRORS, PARTY
from tools.demo.party.zips import party_members, public_members

_BULK_ROWS = 300
_FOLDERS = {"C2": "demo_party", "C3": "demo_party_later"}


def party_files() -> dict[str, Content]:
    """The content of each file, by its path under data/."""
    files: dict[str, Content] = {
        f"demo_party/{table}.csv{'.gz' if len(rows) > _BULK_ROWS else ''}": csv_text(rows)
        for table, rows in own_tables().items()
    }
    files |= {f"demo_party/{name}": content for name, content in meter_files().items()}
    for version, (run, folder) in enumerate(_FOLDERS.items(), start=1):
        entries = statement_entries(run, ERRORS[run])
        files[f"{folder}/{run}_liquicomun_202511.1.zip"] = public_members(run)
        files[f"{folder}/liquidacion_{PARTY}_202511.{version}.zip"] = party_members(run, entries, ERRORS[run])
    return files

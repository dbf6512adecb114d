"""The files of the month, as the party would have them in a folder."""

from tools.demo.files import Content, csv_text
from tools.demo.party.own_files import own_tables
from tools.demo.party.stories import PARTY
from tools.demo.party.zips import party_members, public_members

_BULK_ROWS = 300


def party_files() -> dict[str, Content]:
    """The content of each file, by its path under data/."""
    files: dict[str, Content] = {
        f"demo_party/{table}.csv{'.gz' if len(rows) > _BULK_ROWS else ''}": csv_text(rows)
        for table, rows in own_tables().items()
    }
    return files | {
        "demo_party/C2_liquicomun_202511.1.zip": public_members("C2"),
        f"demo_party/liquidacion_{PARTY}_202511.1.zip": party_members("C2"),
        f"demo_party_later/liquidacion_{PARTY}_202511.2.zip": party_members("C3"),
    }

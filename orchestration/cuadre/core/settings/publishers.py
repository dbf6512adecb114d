"""The `[publishers]` section of `cuadre.toml`."""

from pydantic import Field

from cuadre.core.settings.section import Section

IGNORED = "ignore"
# What `statement.component` says of an entry that belongs to no component of the ledger.
NOT_SETTLED = "not_settled"
UNKNOWN = "unknown"


class PublishersSettings(Section):
    """How the publishers' files are read."""

    statement_segments: dict[str, str] = Field(default_factory=dict)
    """The ledger component or service to compare each segment of REE's statement with, or `ignore`. A key is
    a segment, or `SEGMENT/ENTRY_CODE` for some of its entries. The segments that Cuadre knows need no line
    here. Any other that is not listed gets a finding."""

    codes: dict[str, str] = Field(default_factory=dict)
    """The code in `units` of each resource and sender that IEC 62325 messages name by another, such as its
    EIC."""

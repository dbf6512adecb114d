"""The `[publishers]` section of `cuadre.toml`."""

from pydantic import Field

from cuadre.settings.section import Section

IGNORED = "ignore"


class PublishersSettings(Section):
    """How the publishers' files are read."""

    statement_segments: dict[str, str] = Field(default_factory=dict)
    """The ledger component of each segment of a `reganecu` statement, or `ignore`. A key is a segment, or
    `SEGMENT/ENTRY_CODE` for some of its entries. Segments that are not listed get a finding."""

    codes: dict[str, str] = Field(default_factory=dict)
    """The code in `units` of each resource and sender that IEC 62325 messages name by another, such as its
    EIC."""

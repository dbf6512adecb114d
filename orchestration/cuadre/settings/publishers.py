"""The `[publishers]` section of `cuadre.toml`."""

from cuadre.settings.section import Section


class PublishersSettings(Section):
    """How the publishers' files are read."""

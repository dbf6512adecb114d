"""The `[reading]` section of `cuadre.toml`."""

from cuadre.settings.section import Section


class ReadingSettings(Section):
    """How files are read."""

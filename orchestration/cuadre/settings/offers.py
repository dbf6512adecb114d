"""The `[offers]` section of `cuadre.toml`."""

from cuadre.settings.section import Section


class OffersSettings(Section):
    """Limits on offers that the procedures leave to the operator."""

"""The `[telemetry]` section of `cuadre.toml`."""

from cuadre.settings.section import Section


class TelemetrySettings(Section):
    """How telemetry is integrated."""

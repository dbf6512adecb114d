"""The `[reconcile]` section of `cuadre.toml`."""

from cuadre.settings.section import Section


class ReconcileSettings(Section):
    """When schedule, telemetry and meter count as different."""

"""`cuadre ui`: Dagster's web interface, with a sensor and a schedule."""

# Sets Dagster to report no usage, before any module here imports it.
import cuadre.pipeline.graph  # noqa: F401

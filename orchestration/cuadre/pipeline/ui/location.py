"""The code location that Dagster's web server and daemon load."""

from cuadre.pipeline.ui.automation import build_definitions
from cuadre.pipeline.ui.watched import Watched

defs = build_definitions(Watched.from_environment())

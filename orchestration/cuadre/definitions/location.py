"""The code location that Dagster's web server and daemon load."""

from cuadre.definitions.automation import build_definitions
from cuadre.definitions.watched import Watched

defs = build_definitions(Watched.from_environment())

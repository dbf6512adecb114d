"""Runs the dbt project on a workspace, and keeps what it computes."""

from cuadre.transform.build import Build, build_models
from cuadre.transform.scratch import connect_scratch

__all__ = ["Build", "build_models", "connect_scratch"]

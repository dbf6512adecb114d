"""Runs the dbt project on a draft, and keeps what it computes."""

from cuadre.pricing.build import Build, build_models
from cuadre.pricing.scratch import connect_scratch

__all__ = ["Build", "build_models", "connect_scratch"]

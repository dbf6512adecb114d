"""Finds the project's non-Python folders, in a checkout and in an install. They are read-only."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]

ASSETS_DIR = _ROOT / "assets"
DATA_DIR = _ROOT / "data"
DBT_PROJECT_DIR = _ROOT / "dbt_project"
SQL_DIR = _ROOT / "sql"

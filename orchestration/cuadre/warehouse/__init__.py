"""The warehouse: immutable runs as Parquet, and views over them. Reading imports only DuckDB."""

from cuadre.warehouse.run import Run
from cuadre.warehouse.store import Warehouse

__all__ = ["Run", "Warehouse"]

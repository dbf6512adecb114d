"""Reads the files that OMIE, Red Eléctrica and ENTSO-E publish. Each is recognised by its content."""

from cuadre.reading.publishers.formats import FORMATS
from cuadre.reading.publishers.joining import join_parts, tables_joined
from cuadre.reading.publishers.ree.settlement.formats import unopened_members

__all__ = ["FORMATS", "join_parts", "tables_joined", "unopened_members"]

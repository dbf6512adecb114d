"""Readers of the files that OMIE, Red Eléctrica and ENTSO-E publish."""

from cuadre.readers.model import PublisherFormat
from cuadre.readers.publishers.omie_prices import MARGINALPDBC

FORMATS: tuple[PublisherFormat, ...] = (MARGINALPDBC,)

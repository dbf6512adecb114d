"""Readers of the files that OMIE, Red Eléctrica and ENTSO-E publish."""

from cuadre.readers.model import PublisherFormat

FORMATS: tuple[PublisherFormat, ...] = ()

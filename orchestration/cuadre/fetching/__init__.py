"""Downloads the public files that a month needs. No other part of Cuadre opens an outside connection."""

"""`cuadre serve`: a read-only web workbench, from a year's total down to the law and the input row."""

"""python -m tools.translations [CATALOG...]: updates the catalogs, compiles them and lists what they lack."""

import sys

from tools.translations import catalogs
from tools.translations.sources import CATALOGS

names = sys.argv[1:] or list(CATALOGS)
for name in names:
    catalogs.update(name)
catalogs.COMPILED.write_bytes(catalogs.compiled())
sys.exit("\n".join(problem for name in names for problem in catalogs.problems(name)) or None)

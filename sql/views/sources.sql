-- One row per input file and run, for every run.
-- sha256: The SHA-256 of the file's contents.
-- size_bytes: The file's size.
-- format: What the file was taken for.
-- tables: The input tables that it fed.
-- rows: The number of rows read from it.
select *
from stored_inputs.sources

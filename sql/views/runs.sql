-- One row per published run.
-- scope: `portfolio` for one party's units, `system` for the whole system's.
-- edition: The edition of the rules, or both if it changed during the month.
-- provisional: Whether some line has no price.
-- what_if: Whether coefficients were overridden. Such a run is never its month's latest.
-- is_latest: Whether this is the run that `ledger` and the other views show for its month.
-- created_at: When the run was published, in UTC.
-- settled_at: When it was last settled, in UTC. Later than `created_at` if it came back.
-- sequence: Its place in its month, from 1. An earlier run of Red Eléctrica comes before a later one, whenever
-- it was settled.
-- settlement_run: The run of Red Eléctrica, such as C2, that the zips, the setting or the label name.
-- damage: What Cuadre has found wrong with the run's files, and the remedy. `cuadre verify` checks them all.
-- line_count: The number of ledger lines.
-- skipped_services: The services that the setting `skip_services` left out of the run.
-- product_version: The version of Cuadre that settled it.
-- input_digest: A SHA-256 of the input files' names and contents.
select
    run_id,
    month,
    label,
    edition,
    scope,
    provisional,
    created_at,
    product_version,
    input_digest,
    what_if,
    is_latest,
    settled_at,
    line_count,
    skipped_services,
    sequence,
    settlement_run,
    damage
from stored.runs

"""Runs a replay on a draft of CSV text."""

import polars as pl

from cuadre.core.settings import Settings
from cuadre.messages import Message
from cuadre.pipeline.stages import STAGES
from cuadre.reading.telemetry.srap_samples import keep_srap_samples
from cuadre.reading.telemetry.stage import QUARTERS_SCHEMA
from cuadre.replay import REPLAYS
from tests.language.support import english_in, in_spanish
from tests.support import draft_with

BY_NAME = {replay.name.removesuffix("_replay"): replay for replay in REPLAYS}


def judged_draft(root, month="2024-04", scope="system", rejected_units=(), edition=None, **csv_texts):
    return all_valid(draft_with(root, month, Settings(scope=scope), edition, **csv_texts), rejected_units)


def all_valid(draft, rejected_units=()):
    """Every offer is marked valid, but those of `rejected_units`."""
    status = pl.when(pl.col("unit").is_in(rejected_units)).then(pl.lit("rejected")).otherwise(pl.lit("valid"))
    for table in {replay.judged for replay in REPLAYS}:
        judged = draft.scan_input(table).with_columns(status=status, broken_rules=pl.lit(None, pl.String))
        draft.write_result(f"judged_{table}", judged)
    return draft


def replayed(service, root, **arguments):
    """The result and the findings."""
    draft, replay = judged_draft(root, **arguments), BY_NAME[service]
    replay.run(draft)
    return draft.scan_result(replay.name).collect(), draft.scan_findings(replay.name).collect()


def run_stages(draft):
    """All those before dbt, with the offers really judged."""
    draft.write_input("telemetry_quarters", pl.DataFrame(schema=QUARTERS_SCHEMA))
    keep_srap_samples(draft, [])
    for stage in STAGES:
        stage.run(draft)


def lines(frame, columns, **where):
    """Each row as text, with surplus zeros dropped and `-` for null."""

    def text(value):
        if value is None:
            return "-"
        return f"{value.normalize():f}" if hasattr(value, "normalize") else str(value)

    chosen = frame.filter(**where) if where else frame
    return [" ".join(map(text, row)) for row in chosen.select(columns.split()).iter_rows()]


def said_in_spanish(rows):
    """Takes stored findings' `message` and `message_parts`, which must agree and leave no English."""
    spanish = []
    for english, parts in rows:
        message = Message.from_json(parts)
        assert message == english
        spanish.append(in_spanish(message))
    assert spanish and english_in("\n".join(spanish)) == []
    return spanish

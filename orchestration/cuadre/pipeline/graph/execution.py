"""Materialises one month in this process, with nothing kept by Dagster.

Here each step is one asset. Dagster's records of every table and check would cost more than a small month
does, and would be thrown away. The run's manifest keeps them, and `cuadre ui` shows them from there.
"""

import dagster as dg

from cuadre.pipeline.attempt import Attempt
from cuadre.pipeline.graph.instance import QUIET
from cuadre.pipeline.graph.steps import STEPS


def materialize_month(attempt: Attempt) -> None:
    names = list(STEPS)
    assets = [_outlined(attempt, name, names[:number][-1:]) for number, name in enumerate(names)]
    try:
        dg.materialize_to_memory(assets, QUIET)
    except dg.DagsterExecutionInterruptedError as error:
        raise KeyboardInterrupt from error


def _outlined(attempt: Attempt, name: str, after: list[str]) -> dg.AssetsDefinition:
    @dg.asset(name=name, deps=after)
    def step() -> None:
        list(STEPS[name](attempt))

    return step

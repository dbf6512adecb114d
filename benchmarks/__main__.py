"""`python -m benchmarks`: every wait, each beside another of the same run, in one table."""

import random
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from benchmarks import claim, meters, report, settling, waits
from benchmarks.bench import PORTFOLIOS, SMALL, Bench
from benchmarks.measuring import BenchmarkError, Result

PARTS: dict[str, Callable[[Bench], Iterable[Result]]] = {
    "small": settling.small,
    "year": settling.year,
    **{f"waits-{count}": partial(waits.waits, unit_count=count) for count in PORTFOLIOS},
    "claim": claim.measure,
    "meters": meters.measure,
    "nation": settling.nation,
    "another-day": settling.another_day,
}


@click.command(context_settings={"show_default": True})
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option("--seed", default=lambda: random.randrange(10**6), type=int, help="By default, a new one.")
@click.option("--turns", default=3, type=click.IntRange(1), help="How many times to take each measure.")
@click.option("--scale", default=1.0, help="The share of the nation, the meters, the runs and the claim.")
@click.option("--folder", type=click.Path(file_okay=False, path_type=Path), help="Keep the inputs here.")
def main(parts: tuple[str, ...], seed: int, turns: int, scale: float, folder: Path | None) -> None:
    """Measure the named parts, or all. Exits with 1 if a command fails, but not for a missed limit."""
    click.echo(
        f"Synthetic inputs from seed {seed}, at scale {scale:g}.\n{report.hardware()}\n\n{report.header()}"
    )
    failures = []
    with tempfile.TemporaryDirectory(prefix="cuadre-benchmarks-") as temporary:
        folder = (folder or Path(temporary)).absolute()
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(folder, Path(temporary), seed, scale, turns)
        for number, part in enumerate(dict.fromkeys(parts or PARTS)):
            with tempfile.TemporaryDirectory(dir=folder) as scratch:
                bench = replace(bench, scratch=Path(scratch))
                try:
                    if not number:  # It fills the caches that an install keeps between runs.
                        bench.settle(bench.inputs(SMALL))
                    for result in PARTS[part](bench):
                        click.echo(report.row(result))
                except BenchmarkError as error:
                    failures.append(f"\n{part} failed: {error}")
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main()

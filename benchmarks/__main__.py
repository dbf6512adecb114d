"""`python -m benchmarks`: the speed and memory targets, measured side by side."""

import sys
import tempfile
from pathlib import Path

import click
from platformdirs import user_cache_path

from benchmarks import report
from benchmarks.measuring import BenchmarkError
from benchmarks.national.month import MONTH, cached_month
from benchmarks.parts import PARTS, Bench


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
@click.option(
    "--scale",
    type=click.FloatRange(0, min_open=True),
    default=1.0,
    show_default=True,
    help="The share of national size.",
)
@click.option(
    "--low-memory-gb",
    type=click.FloatRange(0, min_open=True),
    default=2.0,
    show_default=True,
    help="The limit of the `memory` part.",
)
@click.option(
    "--data",
    "cache",
    type=click.Path(file_okay=False, path_type=Path),
    default=user_cache_path("cuadre-benchmarks"),
    show_default=True,
    help="Where generated months are kept for later runs. Scratch files go there too.",
)
@click.option(
    "--generate",
    type=click.Choice(["parquet", "csv"]),
    help="Only write the month, in this format, and print its folder.",
)
def main(
    parts: tuple[str, ...], scale: float, low_memory_gb: float, cache: Path, generate: str | None
) -> None:
    """Measure the named parts, or all. Exits with 1 if a command fails, but not for a missed target."""
    cache.mkdir(parents=True, exist_ok=True)
    if generate:
        click.echo(cached_month(cache, scale, "csv" if generate == "csv" else "parquet"))
        return
    click.echo(
        f"Synthetic month {MONTH} at {scale:g} of national size.\n{report.hardware()}\n\n{report.header()}"
    )
    failures = []
    with tempfile.TemporaryDirectory(prefix="scratch-", dir=cache) as scratch:
        bench = Bench(scale, low_memory_gb, cache, Path(scratch))
        for part in dict.fromkeys(parts or PARTS):
            try:
                for result in PARTS[part](bench):
                    click.echo(report.row(result))
            except BenchmarkError as error:
                click.echo(report.failed_row(part))
                failures.append(f"\n{part}: {error}")
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()

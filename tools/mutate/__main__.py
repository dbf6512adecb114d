"""python -m tools.mutate [NAME...]"""

import json
import sys
import tempfile
import tomllib
from collections import Counter
from pathlib import Path

import click
import duckdb

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.errors import InputError
from tests.scenarios.months import month_folders
from tools.mutate.bench import Bench
from tools.mutate.mutants import Mutant
from tools.mutate.project import Project, read
from tools.mutate.targets import changed_sql, money_files, mutants_of, verdict_files
from tools.mutate.verdicts import VerdictBench

HARMLESS_DIR = Path(__file__).parent / "harmless"


@click.command()
@click.argument("names", nargs=-1)
@click.option(
    "--match", "wanted", multiple=True, help="Try only the mutants whose changed line holds this text."
)
@click.option("--month", "months", multiple=True, help="Use only this folder of scenarios.")
@click.option("--listed", is_flag=True, help="Also try the mutants that are listed as harmless.")
@click.option("--verbose", is_flag=True, help="Also print each killed mutant, with what killed it.")
def main(
    names: tuple[str, ...], wanted: tuple[str, ...], months: tuple[str, ...], listed: bool, verbose: bool
) -> None:
    """Plant errors in the files or folders named, or in all that move money or decide a claim."""
    project = Project(DBT_PROJECT_DIR)
    files = _chosen([*money_files(project), *verdict_files()], names)
    harmless = harmless_mutants()
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        decides = {path: path in verdict_files() for path in files}
        benches = [] if all(decides.values()) else _benches(project, months, work)
        verdicts = VerdictBench(work / "verdicts") if any(decides.values()) else None
        for path in files:
            mutants = mutants_of(project, path)
            excused = harmless.get(path.stem, {})
            for shown in excused.keys() - {mutant.shown for mutant in mutants}:
                click.echo(f"{path.name}: this line of the harmless list matches no mutant: {shown}")
                tally["wrongly listed"] += 1
            for mutant in mutants:
                if wanted and not any(text in mutant.shown for text in wanted):
                    continue
                is_excused = mutant.shown in excused
                if is_excused and not listed:
                    tally["harmless"] += 1
                    continue
                if verdicts and decides[path]:
                    verdict, detail = verdicts.judge(path.stem, mutant.text)
                else:
                    verdict, detail = judge(benches, changed_sql(project, path, mutant, work))
                if is_excused:
                    verdict = "harmless" if verdict == "survived" else "wrongly listed"
                tally[verdict] += 1
                if verbose or verdict in ("survived", "wrongly listed"):
                    click.echo(_described(path, mutant, verdict, detail))
    click.echo(", ".join(f"{count} {verdict}" for verdict, count in sorted(tally.items())) or "no mutants")
    sys.exit(1 if tally["survived"] or tally["wrongly listed"] else 0)


def harmless_mutants() -> dict[str, dict[str, str]]:
    """By file and changed line, the reason why the change makes no difference."""
    found: dict[str, dict[str, str]] = {}
    for path in sorted(HARMLESS_DIR.glob("*.toml")):
        for name, reasons in tomllib.loads(read(path)).items():
            found.setdefault(name, {}).update(reasons)
    return found


def judge(benches: list[Bench], changed: dict[str, str]) -> tuple[str, str]:
    """Moves the month that kills the mutant to the front, since it is the likeliest to kill the next."""
    reached: set[str] = set()
    for bench in benches:
        try:
            outcome = bench.run(changed)
        except (duckdb.ParserException, duckdb.BinderException) as error:
            return "not valid SQL", str(error).splitlines()[0]
        except duckdb.Error as error:
            return "killed", str(error).splitlines()[0]
        if outcome.failed:
            benches.insert(0, benches.pop(benches.index(bench)))
            return "killed", outcome.failed
        reached |= outcome.changed
    if "ledger" in reached:
        return "survived", "it changes the ledger, where no scenario looks"
    if reached:
        return "survived", f"it changes {', '.join(sorted(reached)[:3])}, but not the ledger"
    return "survived", "it changes no row of any scenario"


def _benches(project: Project, months: tuple[str, ...], work: Path) -> list[Bench]:
    folders = {folder.name: folder for folder in month_folders()}
    if unknown := sorted(set(months) - set(folders)):
        raise click.UsageError(f"{', '.join(unknown)}: choose a month among {', '.join(folders)}")
    benches = []
    for month in months or folders:
        try:
            benches.append(Bench(project, folders[month], work / month))
        except InputError as error:
            raise click.ClickException(f"the scenarios of {month} are refused: {error}") from error
        if benches[-1].failing:
            raise click.ClickException(f"{benches[-1].failing} must pass before any error is planted")
    return benches


def _chosen(files: list[Path], names: tuple[str, ...]) -> list[Path]:
    known = {name for path in files for name in (path.stem, path.parent.name)}
    if unknown := sorted(set(names) - known):
        raise click.UsageError(f"{', '.join(unknown)}: choose among {', '.join(sorted(known))}")
    return sorted(path for path in files if not names or {path.stem, path.parent.name} & set(names))


def _described(path: Path, mutant: Mutant, verdict: str, detail: str) -> str:
    return (
        f"{path.name}:{mutant.line} {mutant.kind}, {verdict}: {detail}\n"
        f"    was {mutant.original}\n    now {json.dumps(mutant.shown, ensure_ascii=False)}"
    )


if __name__ == "__main__":
    main()

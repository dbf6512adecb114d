"""The files whose errors would move money or decide a claim, and the SQL that an error in each gives."""

import re
from pathlib import Path

from cuadre.workbench.compare.comparison import STEPS_DIR, steps
from tools.mutate.mutants import Mutant, seed_mutants, sql_mutants
from tools.mutate.project import Project, macros_in, read

# These only word, trace, list or check what other files have priced.
_WORDING = re.compile(
    r"tracing|evidence|checksums|finding|areas|assumptions|line_inputs|missing_texts"
    r"|(common|redispatch|services|marks)_(rules|texts)"
)
_DATED_VALUES = ("_coefficients", "provisions")


def money_files(project: Project) -> list[Path]:
    called = _ledger_macros(project)
    files = [(project.models | project.seeds)[name] for name in _ledger_nodes(project)]
    files += [path for path in project.macro_files if macros_in(read(path)).keys() & called]
    return [path for path in files if not any(map(_WORDING.fullmatch, (path.stem, path.parent.name)))]


def verdict_files() -> list[Path]:
    return [STEPS_DIR / f"{name}.sql" for name in steps()]


def mutants_of(project: Project, path: Path) -> list[Mutant]:
    if path in verdict_files():
        return sql_mutants(read(path), drops_conditions=True)
    if path in project.macro_files:
        # A file may also hold macros that only the programme checks or the reconciliation call.
        called = _ledger_macros(project)
        return [mutant for mutant in sql_mutants(read(path)) if _changed_macros(path, mutant).keys() & called]
    if path.suffix == ".sql":
        return sql_mutants(read(path))
    mutants = seed_mutants(read(path))
    if not path.stem.endswith(_DATED_VALUES):
        return mutants
    # The other names belong to the offer checks and the replays, which have tests of their own.
    readers = [other for other in money_files(project) if not other.stem.endswith(_DATED_VALUES)]
    named = set(re.findall(r"\w+", " ".join(map(read, readers))))
    return [mutant for mutant in mutants if mutant.original.split(",")[0] in named]


def changed_sql(project: Project, path: Path, mutant: Mutant, work: Path) -> dict[str, str]:
    if path.suffix == ".csv":
        copy = work / path.name
        copy.write_text(mutant.text, encoding="utf-8", newline="")
        return {path.stem: project.seed_sql(path.stem, copy)}
    if path not in project.macro_files:
        return {path.stem: project.render(mutant.text).sql}
    macros = _changed_macros(path, mutant)
    return {
        name: project.render(read(model), macros).sql
        for name, model in project.models.items()
        if project.nodes[name].macros & macros.keys()
    }


def _ledger_nodes(project: Project) -> set[str]:
    """What the ledger reads only for its findings moves no money."""
    names = {"ledger"}
    for name in reversed(project.upstream("ledger")):
        if name in names and name != "marking_findings":
            names |= project.nodes[name].refs
    return names


def _ledger_macros(project: Project) -> set[str]:
    return {macro for name in _ledger_nodes(project) for macro in project.nodes[name].macros}


def _changed_macros(path: Path, mutant: Mutant) -> dict[str, str]:
    return dict(macros_in(mutant.text).items() - macros_in(read(path)).items())

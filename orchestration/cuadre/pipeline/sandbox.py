"""A scratch folder in which plain dbt runs on a copy of one run's inputs."""

import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from cuadre.core.resources import DBT_PROJECT_DIR
from cuadre.errors import UsageError
from cuadre.messages import Message, _
from cuadre.pipeline.helper import environment_for_dbt
from cuadre.pipeline.redraft import redraft
from cuadre.pipeline.stages import STAGES
from cuadre.pricing.scratch import connect_scratch, create_sources, scratch_dir
from cuadre.warehouse import Run
from cuadre.warehouse.store import MARKER

# These read the models from the database.
_NEED_A_BUILD = ("compile", "docs", "show", "test")


def run_dbt(
    run: Run, folder: Path, project_dir: Path | None, arguments: Sequence[str], say: Callable[[str], None]
) -> int:
    """Returns dbt's exit code. The copy of the project in `folder` is the user's to change, and is kept."""
    folder = folder.absolute()
    _claim(folder, run)
    if project_dir is None:
        project_dir = folder / "project"
        if not project_dir.exists():
            shutil.copytree(DBT_PROJECT_DIR, project_dir, copy_function=shutil.copyfile)
    say(
        _(
            "The models are in {folder}. The inputs are a copy of run {run}.",
            folder=project_dir / "models",
            run=run.run_id,
        )
    )
    database_dir = _prepare(run, folder / "runs" / run.run_id)
    environment = {
        "DBT_PROJECT_DIR": str(project_dir.absolute()),
        "DBT_PROFILES_DIR": str(DBT_PROJECT_DIR),
        "DBT_TARGET_PATH": str(folder / "target"),
        "DBT_LOG_PATH": str(folder / "logs"),
        "DBT_SEND_ANONYMOUS_USAGE_STATS": "false",
    }

    def dbt(*words: str) -> int:
        command = [sys.executable, "-P", "-c", "from dbt.cli.main import cli; cli(prog_name='dbt')", *words]
        return subprocess.call(command, cwd=database_dir, env=environment_for_dbt() | environment)

    built = database_dir / "built"
    is_selective = any(word.startswith(("-s", "--select", "-m", "--model")) for word in arguments)
    if not built.exists() and (
        arguments[0] in _NEED_A_BUILD or (arguments[0] in ("build", "run") and is_selective)
    ):
        say(_("Building every model once, first."))
        if failure := dbt("build", "--quiet"):
            return failure
        built.touch()
    exit_code = dbt(*arguments)
    if exit_code == 0 and list(arguments) == ["build"]:
        built.touch()
    return exit_code


def _claim(folder: Path, run: Run) -> None:
    warehouse = run.path.parents[2]
    if folder.resolve().is_relative_to(warehouse):
        raise UsageError(
            Message("{folder} is in the warehouse: give --scratch a folder outside it", folder=folder)
        )
    if folder.exists() and any(folder.iterdir()) and not (folder / MARKER).exists():
        raise UsageError(
            Message("{folder} holds other files: give --scratch a new or empty folder", folder=folder)
        )
    folder.mkdir(parents=True, exist_ok=True)
    # With this mark, a search for input files passes over the folder.
    (folder / MARKER).touch()


def _prepare(run: Run, root: Path) -> Path:
    """Copies, and does not link, so that nothing that dbt is told to do can reach the warehouse."""
    ready = root / "ready"
    if ready.is_file() and (made := Path(ready.read_text(encoding="utf-8"))).is_relative_to(root):
        return made
    if damage := run.damage():
        raise UsageError(
            Message(
                "run {run} is damaged: {damage}. Restore it, or name another with --run.",
                run=run.run_id,
                damage=damage[0],
            )
        )
    shutil.rmtree(root, ignore_errors=True)
    draft = redraft(run, root, shutil.copyfile)
    for name in (name for stage in STAGES for name in stage.results):
        shutil.copyfile(run.result_path(name), draft.result_path(name))
    with connect_scratch(draft) as connection:
        create_sources(connection, draft)
    ready.write_text(str(scratch_dir(draft)), encoding="utf-8")
    return scratch_dir(draft)

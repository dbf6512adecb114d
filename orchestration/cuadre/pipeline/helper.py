"""A second Python process that imports a slow library while this one works, then runs functions for it.

It ends with its parent, however that ends, and so does all that it started. `multiprocessing` will not do:
it runs the caller's script again, and a Dask worker may not use it.
"""

import gc
import importlib
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, ParamSpec, TypeVar

import psutil

from cuadre.errors import CuadreError
from cuadre.messages import Message
from cuadre.pipeline.imports import heavy_imports

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

# dbt makes objects by the million, and Python's own 700 has them scanned over and over.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def environment_for_dbt() -> dict[str, str]:
    """Without the settings of the user's own dbt projects, which could select or skip models here."""
    return {name: value for name, value in os.environ.items() if not name.startswith("DBT_")}


class Helper:
    def __init__(self, *preloaded_modules: str, log: BinaryIO | None = None) -> None:
        # It is ended without notice, so it cannot remove its own temporary files.
        self._temp_dir = tempfile.mkdtemp(prefix="cuadre-")
        # -P keeps the user's working folder off the import path. -W silences Python's note that it freed
        # the semaphores that dbt held when the process was ended.
        # It is run by its path: dbt inspects the stack at each command, and is slow over the frames of -m.
        command = [sys.executable, "-P", "-W", "ignore:resource_tracker", __file__]
        # In a session of its own, Ctrl-C reaches it only through its parent.
        self._process = subprocess.Popen(
            [*command, self._temp_dir, *preloaded_modules],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=log,
            env=environment_for_dbt() | {"TMPDIR": self._temp_dir},
            start_new_session=True,
        )
        self._unanswered = 0

    def start(
        self, function: Callable[Parameters, object], *args: Parameters.args, **kwargs: Parameters.kwargs
    ) -> None:
        """Runs a function without waiting. Its outcome is dropped if another is started before `result`."""
        assert self._process.stdin
        self._unanswered += 1
        with suppress(OSError):  # `result` says that the process died
            self._process.stdin.write(pickle.dumps(pickle.dumps((function, args, kwargs))))
            self._process.stdin.flush()

    def call(
        self, function: Callable[Parameters, Result], *args: Parameters.args, **kwargs: Parameters.kwargs
    ) -> Result:
        self.start(function, *args, **kwargs)
        result: Result = self.result()
        return result

    def result(self) -> Any:
        """Waits for the function that was started last."""
        assert self._process.stdout
        try:
            while self._unanswered:
                answer = pickle.load(self._process.stdout)
                self._unanswered -= 1
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            raise CuadreError(
                Message(
                    "a process of the run died with status {status}. If the machine ran out of "
                    "memory, try a lower --memory.",
                    status=self._process.wait(),
                )
            ) from error
        if isinstance(answer, Exception):
            raise answer
        return answer[0]

    def memory_bytes(self) -> int:
        """With all that it started."""
        with suppress(psutil.Error):
            process = psutil.Process(self._process.pid)
            return sum(each.memory_info().rss for each in (process, *process.children(recursive=True)))
        return 0

    def close(self) -> None:
        if self._process.poll() is None:
            _kill_descendants(self._process.pid)
        self._process.kill()
        with suppress(OSError), self._process:
            pass
        shutil.rmtree(self._temp_dir, ignore_errors=True)


def _kill_descendants(pid: int) -> None:
    """They are stopped first, so that none can start another meanwhile."""
    for end in (psutil.Process.suspend, psutil.Process.kill):
        with suppress(psutil.Error):
            for process in psutil.Process(pid).children(recursive=True):
                with suppress(psutil.Error):
                    end(process)


def _serve(temp_dir: str, *preloaded_modules: str) -> None:
    if sys.platform == "win32":  # it has no sessions
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    # Off standard input, because Windows blocks the loading of some libraries while that is being read.
    incoming = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(incoming))
        finally:
            _kill_descendants(os.getpid())
            shutil.rmtree(temp_dir, ignore_errors=True)
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with heavy_imports():
        for module in preloaded_modules:
            importlib.import_module(module)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    while True:
        answer = _answer(calls.get())
        # The parent is gone. To exit now would cut `listen` short, and leave processes that it has stopped.
        with suppress(OSError):
            answers.write(pickle.dumps(answer))
            answers.flush()


def _answer(call: bytes) -> tuple[Any] | Exception:
    try:
        function, args, kwargs = pickle.loads(call)
        return (function(*args, **kwargs),)
    except (CuadreError, OSError) as error:
        return error
    except BaseException as error:
        failure = RuntimeError(f"{type(error).__name__}: {error}")
        failure.add_note(traceback.format_exc())
        return failure


if __name__ == "__main__":
    _serve(*sys.argv[1:])

"""Importing the large libraries, which is most of what a small month costs."""

import gc
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def heavy_imports() -> Iterator[None]:
    """Spares the collector their lasting objects, which it would scan over and over. Holds Ctrl-C back.

    An import that is interrupted may swallow the interruption, or report it as a fault of its own.
    """
    interruptions: list[int] = []
    with ExitStack() as restore:
        if gc.isenabled():
            gc.disable()
            restore.callback(gc.enable)
        on_main_thread = threading.current_thread() is threading.main_thread()
        if on_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, lambda number, frame: interruptions.append(number))
            restore.callback(signal.signal, signal.SIGINT, signal.default_int_handler)
        yield
        gc.freeze()
    if interruptions:
        raise KeyboardInterrupt

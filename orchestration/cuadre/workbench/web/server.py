"""Listens on this machine's loopback address, and on no other."""

import os
import socket
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from cuadre.core.os_errors import reason
from cuadre.errors import UsageError
from cuadre.language import LANGUAGE_VARIABLE, language
from cuadre.messages import Message, _
from cuadre.warehouse import Warehouse
from cuadre.workbench.web.app import create_app

HOST = "127.0.0.1"


def listen(port: int) -> socket.socket:
    """Port 0 takes any that is free."""
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = reason(error)
        raise UsageError(
            Message(
                "cannot listen on port {port}: {cause}. Choose another with --port.", port=port, cause=cause
            )
        ) from error


def create_server(warehouse: Warehouse, given_language: str | None = None) -> uvicorn.Server:
    config = uvicorn.Config(
        create_app(warehouse, given_language),
        log_level="warning",
        http="h11",
        loop="asyncio",
        ws="none",
        proxy_headers=False,
        server_header=False,
    )
    return uvicorn.Server(config)


def serve(
    warehouse: Warehouse, port: int, say: Callable[[str], None], typed_language: str | None = None
) -> None:
    """`--lang` and CUADRE_LANG outrank the browser's language, and the locale does not."""
    given_language = typed_language or (language() if os.environ.get(LANGUAGE_VARIABLE) else None)
    with listen(port) as listener:
        server = create_server(warehouse, given_language)
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        say(_("The workbench of {path} is at {address}", path=warehouse.path, address=address))
        say(_("Only this machine can open it, and it changes nothing. Ctrl-C stops it."))
        with suppress(KeyboardInterrupt):
            server.run([listener])

"""Listens on this machine's loopback address, and on no other."""

import os
import socket
from collections.abc import Callable
from contextlib import suppress

import uvicorn

from cuadre.errors import UsageError
from cuadre.warehouse import Warehouse
from cuadre.workbench.web.app import create_app

HOST = "127.0.0.1"


def listen(port: int) -> socket.socket:
    """Port 0 takes any that is free."""
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise UsageError(f"cannot listen on port {port}: {cause}. Choose another with --port.") from error


def create_server(warehouse: Warehouse) -> uvicorn.Server:
    config = uvicorn.Config(
        create_app(warehouse),
        log_level="warning",
        http="h11",
        loop="asyncio",
        ws="none",
        proxy_headers=False,
        server_header=False,
    )
    return uvicorn.Server(config)


def serve(warehouse: Warehouse, port: int, say: Callable[[str], None]) -> None:
    with listen(port) as listener:
        server = create_server(warehouse)
        say(f"The workbench of {warehouse.path} is at http://{HOST}:{listener.getsockname()[1]}/")
        say("Only this machine can open it, and it changes nothing. Ctrl-C stops it.")
        with suppress(KeyboardInterrupt):
            server.run([listener])

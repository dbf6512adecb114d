import socket

import pytest


@pytest.fixture(scope="module", autouse=True)
def loopback_only():
    """No test here may reach a publisher, even by mistake or through a proxy."""
    resolve = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        assert host == "127.0.0.1", f"a test asked for {host}"
        return resolve(host, *arguments, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(socket, "getaddrinfo", guarded)
        patch.setenv("no_proxy", "127.0.0.1")
        patch.delenv("ESIOS_API_KEY", raising=False)
        yield

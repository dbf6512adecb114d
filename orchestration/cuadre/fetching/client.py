"""An HTTP client for one publisher. It paces and retries requests, and sends the key to no other host."""

import ipaddress
import re
import ssl
import time
from collections.abc import Mapping
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any
from urllib.parse import urlsplit

import requests
import truststore
from requests.adapters import HTTPAdapter
from urllib3 import Retry
from urllib3.exceptions import MaxRetryError

from cuadre import __version__
from cuadre.errors import CuadreError, UsageError
from cuadre.messages import Message, joined

KEY_HEADER = "x-api-key"
KEY_VARIABLE = "ESIOS_API_KEY"
MAX_DOWNLOAD_BYTES = 500_000_000
_ESIOS_ACCEPT = "application/json; application/vnd.esios-api-v1+json"
_BLOCK_BYTES = 1 << 16
_LONGEST_WAIT_SECONDS = 120
_TRANSIENT_STATUSES = (429, 500, 502, 503, 504)
_REFUSALS_BEFORE_GIVING_UP = 3
_ABSENT = (HTTPStatus.NO_CONTENT, HTTPStatus.NOT_FOUND)
_NO_ANSWER = Message("it does not answer. Check the address and your connection")
_CAUSES = {
    requests.exceptions.SSLError: Message(
        "its certificate could not be verified. If your company has a proxy, have the proxy's certificate "
        "installed in this system's store"
    ),
    requests.exceptions.ProxyError: Message("the proxy did not let the request through. Check HTTPS_PROXY"),
    requests.TooManyRedirects: Message("it redirects without end"),
}


class DownloadError(CuadreError):
    """One file could not be had. Others still may."""


class PublisherError(CuadreError):
    """The publisher should be asked for nothing more."""


@dataclass(frozen=True)
class RequestPolicy:
    """`pause_seconds` passes between two requests, and is also what the waits between retries grow from."""

    pause_seconds: float = 1.0
    retries: int = 4
    timeout_seconds: float = 120.0


class _Session(requests.Session):
    def rebuild_auth(self, prepared_request: requests.PreparedRequest, response: requests.Response) -> None:
        """Called for each redirect. The library itself drops only the standard `Authorization` header."""
        prepared_request.headers.pop(KEY_HEADER, None)
        if (
            urlsplit(response.url).scheme == "https"
            and urlsplit(prepared_request.url or "").scheme != "https"
        ):
            problem = Message("the publisher redirected the download to an address that is not encrypted")
            raise DownloadError(problem)
        super().rebuild_auth(prepared_request, response)  # type: ignore[no-untyped-call]


class _Adapter(HTTPAdapter):
    """Trusts the system's certificates too: a company's proxy signs with one that is installed there."""

    def init_poolmanager(self, *arguments: Any, **options: Any) -> None:
        super().init_poolmanager(*arguments, **options, ssl_context=_system_trust())

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        trust = {"ssl_context": _system_trust(), "proxy_ssl_context": _system_trust()}
        return super().proxy_manager_for(proxy, **options, **trust)


def _system_trust() -> ssl.SSLContext:
    return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


class Client:
    def __init__(self, publisher: str, address: str, policy: RequestPolicy, key: str = "") -> None:
        _check(publisher, address, key)
        self.publisher, self.address, self.policy, self._key = publisher, address.rstrip("/"), policy, key
        self._asked_at: float | None = None
        self._refusals_in_a_row = 0
        self._retry = Retry(
            total=policy.retries,
            # A certificate that fails once will fail again.
            other=0,
            status_forcelist=_TRANSIENT_STATUSES,
            backoff_factor=2 * policy.pause_seconds,
            backoff_max=_LONGEST_WAIT_SECONDS,
            retry_after_max=_LONGEST_WAIT_SECONDS,
            raise_on_status=False,
        )
        self._session = _Session()
        self._session.max_redirects = 5
        self._session.headers["User-Agent"] = f"cuadre/{__version__}"
        if key:
            self._session.headers.update({KEY_HEADER: key, "Accept": _ESIOS_ACCEPT})
        for scheme in ("https://", "http://"):
            self._session.mount(scheme, _Adapter(max_retries=self._retry))

    def close(self) -> None:
        self._session.close()

    def get(self, path: str, query: Mapping[str, str]) -> bytes | None:
        """The file, or nothing if the publisher does not have it."""
        retry = self._retry
        while True:
            with self._response(path, query) as response:
                try:
                    return self._content(response)
                except requests.RequestException:
                    pass
            # The adapter retries only until a reply begins, so a cut download is retried here.
            try:
                retry = retry.increment("GET", path)
            except MaxRetryError:
                problem = Message("the download was cut short {count} times", count=self.policy.retries + 1)
                raise DownloadError(problem) from None
            retry.sleep()

    def _response(self, path: str, query: Mapping[str, str]) -> requests.Response:
        if self._asked_at is not None:
            time.sleep(max(0.0, self._asked_at + self.policy.pause_seconds - time.monotonic()))
        try:
            return self._session.get(
                self.address + path, params=query, timeout=self.policy.timeout_seconds, stream=True
            )
        except requests.RequestException as error:
            raise self._unreached(error) from None
        finally:
            self._asked_at = time.monotonic()

    def _unreached(self, error: requests.RequestException) -> Exception:
        """The library's own words may hold a whole request, so none of them is passed on."""
        cause = next((words for kind, words in _CAUSES.items() if isinstance(error, kind)), _NO_ANSWER)
        address = (error.request and error.request.url) or self.address
        problem = Message(
            "{publisher} could not be reached at {hostname}: {cause}",
            publisher=self.publisher,
            hostname=urlsplit(address).hostname,
            cause=cause,
        )
        return self._refusal(problem)

    def _refusal(self, problem: Message) -> Exception:
        """It may be about one file alone. Only several in a row show that it is about them all."""
        self._refusals_in_a_row += 1
        if self._refusals_in_a_row < _REFUSALS_BEFORE_GIVING_UP:
            return DownloadError(problem)
        return PublisherError(
            Message(
                "{problem}. After three such failures in a row, it was asked for nothing more.",
                problem=problem,
            )
        )

    def _content(self, response: requests.Response) -> bytes | None:
        status = response.status_code
        if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN) and not response.history:
            problem = Message(
                "{publisher} refused the request (status {status})", publisher=self.publisher, status=status
            )
            remedy = (
                Message(
                    "Check the key in {key_variable}. If it is right, wait half an hour, and retry",
                    key_variable=KEY_VARIABLE,
                )
                if self._key
                else Message("Wait half an hour, and retry")
            )
            raise self._refusal(joined(". ", [problem, remedy]))
        self._refusals_in_a_row = 0
        if status in _ABSENT:
            return None
        if status == HTTPStatus.TOO_MANY_REQUESTS:
            problem = Message(
                "{publisher} is asked too often. Try later, with a longer --pause.", publisher=self.publisher
            )
            raise PublisherError(problem)
        if status != HTTPStatus.OK:
            raise DownloadError(
                Message("{publisher} answered with status {status}", publisher=self.publisher, status=status)
            )
        content = bytearray()
        for block in response.iter_content(_BLOCK_BYTES):
            content += block
            if len(content) > MAX_DOWNLOAD_BYTES:
                raise DownloadError(
                    Message("the download is larger than {size_mb} MB", size_mb=MAX_DOWNLOAD_BYTES // 10**6)
                )
        if self._key and self._key.encode() in content:
            raise DownloadError(Message("the reply repeats your key, so it is neither kept nor shown"))
        return bytes(content) if content.strip() else None


def _check(publisher: str, address: str, key: str) -> None:
    try:
        parts = urlsplit(address)
        host, _ = parts.hostname, parts.port
    except ValueError:
        host = None
    if not host or parts.scheme not in ("http", "https"):
        problem = Message(
            "{address!r} is not an address for {publisher}: write it as https://HOST",
            address=address,
            publisher=publisher,
        )
        raise UsageError(problem)
    if key and not re.fullmatch("[!-~]+", key):
        problem = Message(
            "{key_variable} has a space or a character that no key has. Copy the key into it again.",
            key_variable=KEY_VARIABLE,
        )
        raise UsageError(problem)
    if key and parts.scheme != "https" and not _is_this_machine(host):
        problem = Message(
            "your key would travel to {host} unencrypted: give an address that starts with https://",
            host=host,
        )
        raise UsageError(problem)


def _is_this_machine(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

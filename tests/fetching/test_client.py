"""How a publisher is asked."""

import ssl
import sys
import time
from contextlib import closing
from datetime import datetime
from ipaddress import ip_address

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from cuadre.errors import UsageError
from cuadre.fetching.client import Client, DownloadError, PublisherError, RequestPolicy
from tests.fetching.publishers import KEY, Reply, serving

QUICK = RequestPolicy(pause_seconds=0, retries=2)


def get(address, policy=QUICK):
    with closing(Client("eSIOS", address, policy, KEY)) as client:
        return client.get("/file", {})


def in_turn(*replies):
    remaining = iter(replies)
    return serving(lambda request: next(remaining))


@pytest.fixture
def waits(monkeypatch):
    seconds = []
    monkeypatch.setattr(time, "sleep", seconds.append)
    return seconds


@pytest.mark.parametrize(
    "trouble", [Reply(status=503), Reply(b"whole file", is_cut=True)], ids=["busy", "cut"]
)
def test_passing_trouble_is_retried_after_ever_longer_waits(trouble, waits):
    with in_turn(*[trouble] * 3, Reply(b"whole file")) as (address, _):
        assert get(address, RequestPolicy(pause_seconds=1, retries=3)) == b"whole file"
    assert [wait for wait in waits if wait > 1] == [4, 8]


def test_it_waits_as_long_as_it_is_told_to_within_reason(waits):
    busy = [Reply(status=429, headers={"Retry-After": seconds}) for seconds in (7, 9999)]
    with in_turn(*busy, Reply(b"file")) as (address, _):
        assert get(address) == b"file"
    assert waits == [7, 120]


def test_requests_are_paced(waits, monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 100.0)
    with (
        serving(lambda request: Reply(b"file")) as (address, _),
        closing(Client("OMIE", address, RequestPolicy(3))) as client,
    ):
        for _ in range(3):
            client.get("/file", {})
    assert waits == [3, 3]


@pytest.mark.parametrize(
    ("reply", "error", "words", "request_count"),
    [
        (Reply(b"whole file", is_cut=True), DownloadError, "cut short 3 times", 3),
        (Reply(status=500), DownloadError, "status 500", 3),
        (Reply(status=429), PublisherError, "asked too often", 3),
        (Reply(status=403), DownloadError, "Check the key in ESIOS_API_KEY", 1),
        (Reply(f"bad key {KEY}".encode()), DownloadError, "repeats your key", 1),
        (Reply(status=302, headers={"Location": "/file"}), DownloadError, "redirects without end", 6),
    ],
)
def test_lasting_trouble_is_named_without_the_key(reply, error, words, request_count):
    with serving(lambda request: reply) as (address, requests), pytest.raises(error, match=words) as raised:
        get(address)
    assert len(requests) == request_count
    assert KEY not in str(raised.value)


@pytest.fixture
def company_tls(tmp_path):
    """A server's side of TLS, with a certificate that no public authority has signed."""
    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Synthetic")
    builder = x509.CertificateBuilder(
        name, name, key.public_key(), 1, datetime(2020, 1, 1), datetime(2099, 1, 1)
    )
    hosts = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    certificate = builder.add_extension(hosts, critical=False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    (tmp_path / "company.pem").write_bytes(certificate.public_bytes(pem))
    (tmp_path / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "company.pem", tmp_path / "key.pem")
    return context


@pytest.mark.skipif(sys.platform != "linux", reason="only there does a variable name the system's store")
@pytest.mark.parametrize("side", ["tls", "proxy_tls"])
def test_a_certificate_is_trusted_once_it_is_in_the_systems_store(tmp_path, monkeypatch, company_tls, side):
    with serving(lambda request: Reply(b"file"), **{side: company_tls}) as (address, requests):
        if side == "proxy_tls":
            monkeypatch.setenv("https_proxy", address)
            monkeypatch.setenv("no_proxy", "")
            monkeypatch.delenv("NO_PROXY", raising=False)
        address = address.replace("http:", "https:")
        with pytest.raises(DownloadError, match="certificate could not be verified"):
            get(address)
        assert requests == []
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "company.pem"))
        assert get(address) == b"file"


def test_the_key_does_not_cross_a_redirect():
    with (
        serving(lambda request: Reply(b"file")) as (other, redirected),
        in_turn(Reply(status=307, headers={"Location": other})) as (address, requests),
    ):
        assert get(address) == b"file"
    assert requests[0].headers["x-api-key"] == KEY
    assert KEY not in str(redirected[0])


@pytest.mark.parametrize(
    ("address", "key", "words"),
    [
        ("http://esios.invalid", KEY, "unencrypted"),
        ("esios.invalid", KEY, "write it as https://HOST"),
        ("http://127.0.0.1", f"{KEY}\nx", "a character that no key has"),
    ],
)
def test_a_wrong_call_is_refused_before_any_request(address, key, words):
    with pytest.raises(UsageError, match=words) as raised:
        Client("eSIOS", address, QUICK, key)
    assert KEY not in str(raised.value)

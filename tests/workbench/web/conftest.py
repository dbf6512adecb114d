import pytest

from cuadre.workbench.web import pages as web_pages
from tests.workbench.web.site import serving


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """However busy the machine is, a small run's page waits for its figures."""
    monkeypatch.setattr(web_pages, "_QUICK_WAIT_SECONDS", None)


@pytest.fixture(scope="session")
def demo_site(stated_demo):
    with serving(stated_demo) as site:
        yield site


@pytest.fixture(scope="session")
def party_site(party_warehouse):
    with serving(party_warehouse) as site:
        yield site

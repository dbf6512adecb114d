"""Opens a report in the browser and reads what it shows."""

from selenium.webdriver.support.wait import WebDriverWait

from tests.workbench.support import call


def open_report(browser, warehouse, month, folder, *arguments):
    """Fails on any script error, and on any attempt to load something, which the page's policy would log."""
    path = folder / "report.html"
    call(warehouse, "report", month, "-o", path, "--overwrite", *arguments)
    browser.get(path.as_uri())
    WebDriverWait(browser, 120).until(lambda page: page.execute_script("return document.body.dataset.drawn"))
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def texts(browser, selector):
    """Each element's text as it is laid out, on one line. Text in a chart has no layout."""
    script = """
        return [...document.querySelectorAll(arguments[0])].map((node) => node.innerText ?? node.textContent)
    """
    return [" ".join(text.split()) for text in browser.execute_script(script, selector)]


def plotted(browser, chart_id, field):
    """One field of each trace that a chart holds."""
    script = "return document.getElementById(arguments[0]).data.map((trace) => trace[arguments[1]])"
    return browser.execute_script(script, chart_id, field)

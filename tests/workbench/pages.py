"""Opens a report in the browser and reads what it shows."""

import re

from tests.workbench.support import call


def open_report(browser, warehouse, month, folder, *arguments):
    """Fails on any attempt to run or load something, which the page's policy would log."""
    path = folder / "report.html"
    call(warehouse, "report", month, "-o", path, "--overwrite", *arguments)
    browser.get(path.as_uri())
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def texts(browser, selector):
    """Each element's text as it is laid out, on one line. Text in a chart has no layout."""
    script = """
        return [...document.querySelectorAll(arguments[0])].map((node) => node.innerText ?? node.textContent)
    """
    return [" ".join(text.split()) for text in browser.execute_script(script, selector)]


def plotted(browser, chart, style):
    """The value that a line shows in each slot, read against the axis. No slot may be drawn twice."""
    script = """
        const panel = document.querySelector(arguments[0] + " .panel");
        const ticks = [...panel.querySelectorAll("text")].map(
            (text) => [text.textContent, text.previousElementSibling.getAttribute("y1")]);
        return [panel.querySelector("path." + arguments[1]).getAttribute("d"), ticks]
    """
    path, ticks = browser.execute_script(script, chart, style)
    (low, low_y), (high, high_y) = ([float(text.replace(",", ".")) for text in ticks[end]] for end in (0, -1))
    values, slot, y = {}, 0, 0.0
    for command, first, second in re.findall(r"([MVH])([\d.]+) ?([\d.]*)", path):
        if command == "M":
            slot, y = int(first), float(second)
        elif command == "V":
            y = float(first)
        else:
            covered = range(slot, int(first))
            assert not values.keys() & covered
            values |= dict.fromkeys(covered, low + (y - low_y) * (high - low) / (high_y - low_y))
            slot = covered.stop
    return values

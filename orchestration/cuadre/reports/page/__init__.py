"""The month's report: one HTML page that needs no network."""

from cuadre.reports.page.render import render_report

__all__ = ["render_report"]

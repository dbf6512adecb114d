"""The templates, styles and charts that the offline report and the web workbench share."""

from cuadre.workbench.page.report import render_report

__all__ = ["render_report"]

"""The templates, styles and charts that the offline report and the web workbench share."""

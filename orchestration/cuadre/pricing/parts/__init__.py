"""Builds the largest models of a large month a few days at a time, straight into Parquet files.

A model with the tag `by_days` promises that its rows of some days depend only on its parents' rows of those
days. Each span of days is then small enough to stay in memory, spans are built side by side, and a span
whose ingredients have not changed is taken from an earlier run.
"""

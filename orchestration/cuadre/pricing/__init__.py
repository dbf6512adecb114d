"""Runs the dbt project on a draft, and keeps what it computes."""

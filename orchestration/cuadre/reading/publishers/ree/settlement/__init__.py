"""Reads REE's two zips of each run: the public `liquicomun`, and a party's own `liquidacion`."""

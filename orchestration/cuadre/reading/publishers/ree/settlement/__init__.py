"""The two zips that REE gives a party for each run: the public `liquicomun`, and its own `liquidacion`."""

"""Settles a month: a `Request` becomes an `Attempt`, whose stages fill a draft run and then publish it."""

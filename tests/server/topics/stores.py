"""For tests that reach into the stores."""

import sqlite3
from contextlib import closing

import psycopg
import pytest


def on(*stores):
    """The order is that of the fixture, so that it is set up no more often."""
    return pytest.mark.parametrize(
        "store", [pytest.param(each, marks=pytest.mark.xdist_group(each)) for each in stores], indirect=True
    )


def execute(url, *statements):
    """In one transaction."""
    is_sqlite = url.startswith("sqlite")
    with closing(sqlite3.connect(url.removeprefix("sqlite://")) if is_sqlite else psycopg.connect(url)) as connection:
        for statement in ["BEGIN IMMEDIATE"] * is_sqlite + list(statements):
            connection.execute(statement)
        connection.commit()

"""The service's own data. It holds no role and no rule."""

import os
import sqlite3
from contextlib import closing

SCHEMA = """
CREATE TABLE IF NOT EXISTS users (
    id TEXT PRIMARY KEY, tenant TEXT NOT NULL, email TEXT NOT NULL, password_hash TEXT NOT NULL,
    UNIQUE (tenant, email));
CREATE TABLE IF NOT EXISTS sessions (digest BLOB PRIMARY KEY, user TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS invoices (
    id INTEGER PRIMARY KEY, tenant TEXT NOT NULL, author TEXT NOT NULL, customer TEXT NOT NULL,
    cents INTEGER NOT NULL, approved_by TEXT);
"""


def connect() -> closing[sqlite3.Connection]:
    return closing(sqlite3.connect(os.environ["INVOICING_DATABASE"], isolation_level=None))


def create_tables() -> None:
    with connect() as connection:
        connection.executescript(SCHEMA)


def sql(statement: str, *values: object) -> list[sqlite3.Row]:
    """Runs and commits one statement."""
    with connect() as connection:
        connection.row_factory = sqlite3.Row
        return connection.execute(statement, values).fetchall()

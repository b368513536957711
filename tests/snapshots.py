"""Copies of the tests' SQLite database. Going back to one is far quicker than emptying and filling the tables."""

import sqlite3

from django.db import connection


def take():
    copy = sqlite3.connect(":memory:")
    connection.ensure_connection()
    connection.connection.backup(copy)
    return copy


def restore(copy):
    copy.backup(connection.connection)

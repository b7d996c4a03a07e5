"""A real PostgreSQL, which .ci/postgres.sh starts."""

import os
import re
import secrets
import subprocess
import uuid
from pathlib import Path

import sqlalchemy

from support.needs import missing

MANUAL = Path(__file__).parents[2] / "docs" / "warehouse.md"


def psql(url, sql):
    command = ["psql", url, "-XAtq", "-v", "ON_ERROR_STOP=1"]
    done = subprocess.run(command, input=sql, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def engine(url):
    return sqlalchemy.create_engine(url.replace(":", "+psycopg:", 1), poolclass=sqlalchemy.NullPool)


def new_database():
    server = os.environ.get("CLAIMLIFE_TEST_POSTGRES_URL")
    if not server:
        missing("CLAIMLIFE_TEST_POSTGRES_URL names no server")
    database = f"test_{uuid.uuid4().hex}"
    psql(server, f"create database {database}")
    return f"{server.rpartition('/')[0]}/{database}"


def new_role(url):
    """The name of a role with no rights, and its URL for the same database."""
    role, password = f"role_{uuid.uuid4().hex}", secrets.token_hex(12)
    psql(url, f"create role {role} login password '{password}'")
    return role, f"postgresql://{role}:{password}@{url.partition('@')[2]}"


def new_reader(url):
    """The URL of a role that has the grants in the manual."""
    [grants] = re.findall(r"```postgresql\n(.*?)```", MANUAL.read_text(), re.DOTALL)
    role, readers_url = new_role(url)
    psql(url, grants.replace("to reader", f"to {role}"))
    return readers_url

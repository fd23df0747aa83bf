"""The databases that can hold the log, behind `Database` and `Session`."""

from equicore_server.topics.databases.base import Away, Cause, Database
from equicore_server.topics.databases.sqlite import MEMORY, Sqlite


def open_database(url: str) -> Database:
    """Raises Away only for a mistake. No error quotes the URL, which may hold a password."""
    if not url:
        return Sqlite(MEMORY)
    if url.startswith("sqlite:///") and url.removeprefix("sqlite:").strip("/"):
        return Sqlite.from_url(url)
    if url.startswith(("postgresql://", "postgres://")):
        from equicore_server.topics.databases.postgres import Postgres

        return Postgres(url)
    raise Away(Cause.MISCONFIGURED, "it must be sqlite:///PATH or postgresql://USER:PASSWORD@HOST/DATABASE")

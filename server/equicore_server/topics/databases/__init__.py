"""The databases that can hold the log, behind `Database` and `Session`."""

from equicore_server.settings import SettingError
from equicore_server.topics.databases.base import Database
from equicore_server.topics.databases.sqlite import Sqlite


def open_database(url: str) -> Database:
    """No error quotes the URL, which may hold a password."""
    if not url:
        return Sqlite(":memory:")
    if url.startswith("sqlite:///") and url.removeprefix("sqlite:").strip("/"):
        return Sqlite.from_url(url)
    if url.startswith(("postgresql://", "postgres://")):
        from equicore_server.topics.databases.postgres import Postgres

        return Postgres(url)
    raise SettingError("--history-url must be sqlite:///PATH or postgresql://USER:PASSWORD@HOST/DATABASE")

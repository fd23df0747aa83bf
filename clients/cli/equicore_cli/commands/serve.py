"""`equicore serve`."""

from dataclasses import Field, fields
from typing import Any

import click

from equicore import Registry
from equicore_cli.exits import Exit, Failure
from equicore_server.settings import SettingError, Settings, flag

_METAVARS: dict[object, str] = {int: "N", float: "SECONDS", "listen": "HOST:PORT", "url": "URL"}


def _variable(setting: Field[Any]) -> str:
    return f"EQUICORE_{setting.name.upper()}"


def _as_option(setting: Field[Any]) -> click.Option:
    """Values are taken as text, so that a bad one is reported in one line like any other bad setting."""
    shared: dict[str, Any] = {"envvar": _variable(setting), "show_envvar": True, "help": setting.metadata["help"]}
    if setting.type is bool:
        return click.Option([flag(setting.name)], is_flag=True, **shared)
    metavar = _METAVARS.get(setting.type) or _METAVARS.get(setting.name.rpartition("_")[2], "FILE")
    default = str(setting.default)
    return click.Option([flag(setting.name)], default=default, show_default=bool(default), metavar=metavar, **shared)


@click.command(short_help="Run the gRPC service.", params=[_as_option(setting) for setting in fields(Settings)])
def run(**given: object) -> None:
    """Serve gRPC until SIGTERM or Ctrl-C. Tokens may also be given in EQUICORE_TOKEN.

    \b
    Examples:
      equicore serve
      equicore serve --listen 0.0.0.0:50051 --tls-cert server.pem --tls-key server.key --token-file tokens
    """
    from equicore_server.server import serve

    try:
        settings = Settings(**{each.name: _convert(each, given[each.name]) for each in fields(Settings)})
        serve(settings, Registry.installed())
    except SettingError as error:
        raise Failure(Exit.BAD_INPUT, str(error)) from None


def _convert(setting: Any, value: object) -> Any:
    try:
        return setting.type(value)
    except ValueError:
        kind = "a whole number" if setting.type is int else "a number"
        raise SettingError(f"{flag(setting.name)} ({_variable(setting)}) must be {kind}, not {value!r}") from None

from dataclasses import asdict, field, fields, make_dataclass
from typing import Annotated, Any

from typer import Option

from equicore import Registry
from equicore_cli.exits import Exit, Failure
from equicore_server.settings import SettingError, Settings, flag

_METAVARS = {int: "N", float: "SECONDS"}


def _as_option(setting: Any) -> tuple[str, Any, Any]:
    """Numbers are taken as text, so that a bad one is reported in one line like any other bad setting."""
    metavar = _METAVARS.get(setting.type, "HOST:PORT" if setting.name.endswith("listen") else "FILE")
    is_switch = setting.type is bool
    option = Option(
        flag(setting.name),
        envvar=f"EQUICORE_{setting.name.upper()}",
        metavar=None if is_switch else metavar,
        help=setting.metadata["help"],
        show_default=bool(setting.default),
    )
    default = setting.default if is_switch else str(setting.default)
    return setting.name, Annotated[bool if is_switch else str, option], field(default=default)


_Flags: Any = make_dataclass("_Flags", [_as_option(setting) for setting in fields(Settings)])


def run(*, flags: _Flags) -> None:
    """Serve gRPC until SIGTERM or Ctrl-C. Tokens may also be given in EQUICORE_TOKEN.

    \b
    Examples:
      equicore serve
      equicore serve --listen 0.0.0.0:50051 --tls-cert server.pem --tls-key server.key --token-file tokens
    """
    from equicore_server.server import serve

    try:
        given = asdict(flags)
        serve(
            Settings(**{each.name: _convert(each, given[each.name]) for each in fields(Settings)}),
            Registry.installed(),
        )
    except SettingError as error:
        raise Failure(Exit.BAD_INPUT, str(error)) from None


def _convert(setting: Any, value: object) -> object:
    try:
        return setting.type(value)
    except ValueError:
        kind = "a whole number" if setting.type is int else "a number"
        raise SettingError(
            f"{flag(setting.name)} (EQUICORE_{setting.name.upper()}) must be {kind}, not {value!r}"
        ) from None

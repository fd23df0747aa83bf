"""The options that several commands share. A command gets each bundle as one object."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from itertools import product
from pathlib import Path
from typing import Any

from click import Choice, Context, FloatRange, Parameter, argument, get_current_context, option
from click import Path as PathType

from equicore.reading.context import Options
from equicore.reading.formats.known import FORMATS
from equicore.runtime.errors import quote
from equicore_cli.exits import Exit, Failure

Decorator = Callable[[Callable[..., None]], Callable[..., None]]

FILE = PathType(path_type=Path)

market_file = argument("file")
concept = option(
    "--concept", "-c", default="leximin", show_default=True, metavar="NAME", help="One that `equicore concepts` lists."
)
html = option("--html", type=FILE, metavar="OUT", help="Also write a report, as one page that needs no network.")
start = option("--start", metavar="FILE", help="A saved split in the core for the engine to begin from.")


def _as_mapping(_: Context, parameter: Parameter, given: tuple[str, ...]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for each in given:
        # A word may hold an equals sign, and so may an option's value.
        name, equals, value = each.rpartition("=") if parameter.name == "means" and "=" in each else each.partition("=")
        if not equals or settings.setdefault(name.strip(), value) != value:
            fault = "is given twice" if equals else f"is not {parameter.metavar}"
            raise Failure(Exit.BAD_INPUT, f"{parameter.opts[0]}: {quote(name)} {fault}")
    return settings


concept_options = option(
    "--option",
    "settings",
    multiple=True,
    callback=_as_mapping,
    metavar="NAME=VALUE",
    help="One of the concept's options, which `equicore concepts` lists. May repeat.",
)


def _protect_market(values: dict[str, Any]) -> None:
    markets = [Path(values.get(name) or "-") for name in ("file", "left_table", "right_table", "fixed")]
    for market, target in product(markets, (values.get("output"), values.get("html"))):
        if target is not None and target.is_file() and market.is_file() and target.samefile(market):
            raise Failure(Exit.BAD_INPUT, f"{target} is the market being read; write to another file")
    if values.get("html") is not None and values["html"] == values.get("output"):
        raise Failure(Exit.BAD_INPUT, "--html and -o name the same file")


def bundle(name: str, kind: Any, *options: Decorator) -> Decorator:
    """Add `options` to a command, which gets their values as `name`, an instance of the dataclass `kind`."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @wraps(command)
        def gather(**values: Any) -> None:
            _protect_market(values)
            values[name] = kind(
                **{field.name: values.pop(field.name) for field in fields(kind) if field.name in values}
            )
            command(**values)

        decorated: Callable[..., None] = gather
        for each in reversed(options):
            decorated = each(decorated)
        return decorated

    return decorate


@dataclass(frozen=True)
class Input(Options):
    quiet: bool = False


placing = (
    option("--range", metavar="RANGE", help="Where the table is: B3:F6, Sheet!B3:F6 or a defined name."),
    option("--left", metavar="COLUMN", help="The left agents: a heading, a number, several as a+b, or a range."),
    option("--right", metavar="COLUMN", help="The right agents, likewise."),
    option("--weight", metavar="COLUMN", help="The amounts: an edge list's column, or a block such as B2:E4."),
    option("--sheet", metavar="NAME", help="A workbook's sheet, by name or number."),
    option("--layout", type=Choice(["edges", "matrix"]), help="How the table is laid out."),
    option("--header/--no-header", default=None, help="Whether the first row is a header."),
    option("--row-labels/--no-row-labels", default=None, help="Whether a matrix's first column is names."),
    option("--totals/--no-totals", default=None, help="Whether a row or column that looks like a total is one."),
)
dialect = (
    option("--delimiter", metavar="CHAR", help="What divides the cells; 'tab' for a tab."),
    option("--decimal", type=Choice([".", ","]), help="The decimal mark."),
    option("--encoding", metavar="NAME", help="The text's encoding, such as cp1251."),
    option("--input-format", "format", type=Choice(list(FORMATS)), metavar="NAME", help=f"{', '.join(FORMATS)}."),
)
reading = bundle(
    "given",
    Input,
    *placing,
    option(
        "--minimize/--maximize", "--minimise/--maximise", default=None, help="Whether the table's numbers are costs."
    ),
    option(
        "--value", metavar="AMOUNT", help="What a match is worth to its buyer: a number, a heading, a range or 'none'."
    ),
    option("--cost", metavar="AMOUNT", help="What it costs its seller: a number, a heading, a range or 'none'."),
    option("--buyers", type=Choice(["left", "right"]), help="The side that pays."),
    option(
        "--left-quantities", metavar="AMOUNT", help="Each left agent's units: a number, a heading, a range or 'none'."
    ),
    option("--right-quantities", metavar="AMOUNT", help="Each right agent's. Either may be 'unlimited'."),
    option("--left-minimums", metavar="AMOUNT", help="The least that each left agent trades: as above, or 'all'."),
    option("--right-minimums", metavar="AMOUNT", help="The least that each right agent trades."),
    option("--pair-limits", metavar="AMOUNT", help="The most that one pair trades: a number, a heading or a range."),
    option("--fixed", metavar="FILE", help="A file, sheet or range of deals made already: both sides and a quantity."),
    option(
        "--left-table", metavar="FILE", help="A file, sheet or range with each left agent's quantity, value or cost."
    ),
    option("--right-table", metavar="FILE", help="The same for the right agents."),
    option(
        "--barred",
        multiple=True,
        callback=lambda _, __, words: list(words) or None,
        metavar="WORD",
        help="A word or a number, such as 9999, that bars its pair. May repeat.",
    ),
    option(
        "--means",
        multiple=True,
        callback=lambda *given: _as_mapping(*given) or None,
        metavar="WORD=AMOUNT",
        help="What a word among the amounts counts as, such as yes=2. May repeat.",
    ),
    *dialect,
    option("--exact", is_flag=True, help="Never round a number."),
    option("--quiet", "-q", is_flag=True, help="Do not say what was read, except for warnings."),
)


@dataclass(frozen=True)
class Rounding:
    round_to: str | None = None
    round_inputs: bool = False


rounding = bundle(
    "rounding",
    Rounding,
    option("--round-to", metavar="UNIT", help="Round the profits, within the core, to a unit such as 0.01."),
    option("--round-inputs", is_flag=True, help="First round the market's own amounts to that unit."),
)


@dataclass(frozen=True)
class Output:
    chosen_format: str | None
    output: Path | None
    show_all: bool = False

    def __post_init__(self) -> None:
        suffix = self.output.suffix.lower() if self.output else ""
        if self.chosen_format is None and suffix in (".tsv", ".xls", ".html"):
            advice = "give it to --html" if suffix == ".html" else "rename it, or give --format"
            raise Failure(Exit.BAD_INPUT, f"-o writes a table, JSON, CSV or xlsx, not {suffix}; {advice}")
        command = get_current_context().info_name
        if self.format == "xlsx" and command not in ("solve", "compare", "classify", "rent"):
            raise Failure(
                Exit.BAD_INPUT, f"{command} writes a table, JSON or CSV; solve, compare, classify and rent write xlsx"
            )

    @property
    def format(self) -> str:
        suffix = self.output.suffix.lower() if self.output else ""
        by_suffix = {".json": "json", ".jsonl": "json", ".csv": "csv", ".xlsx": "xlsx"}
        return self.chosen_format or by_suffix.get(suffix, "table")

    @property
    def shortens(self) -> bool:
        return not self.show_all and self.output is None


destination = (
    option(
        "--format", "-f", "chosen_format", type=Choice(["table", "json", "csv"]), help="By default, as -o's name ends."
    ),
    option("--output", "-o", type=FILE, metavar="FILE", help="Write here, whole or not at all."),
)
writing = bundle(
    "out", Output, *destination, option("--all", "show_all", is_flag=True, help="Do not shorten a long table.")
)


@dataclass(frozen=True)
class Remote:
    server: str | None
    timeout: float | None
    token_file: Path | None
    tls: bool
    tls_ca: Path | None
    client_cert: Path | None
    client_key: Path | None


def _with_variable(flag: str, meaning: str, **details: Any) -> Decorator:
    variable = "EQUICORE_" + flag[2:].upper().replace("-", "_")
    return option(flag, envvar=variable, show_envvar=True, help=meaning, **details)


calling = bundle(
    "remote",
    Remote,
    _with_variable("--server", "Ask this server, not the library.", metavar="HOST:PORT"),
    option("--timeout", type=FloatRange(0, 1e9), metavar="SECONDS", help="Give up on the server after this long."),
    _with_variable("--token-file", "Holds the bearer token; or set EQUICORE_TOKEN.", type=FILE),
    _with_variable("--tls", "Use TLS; the next three imply it.", is_flag=True),
    _with_variable("--tls-ca", "The authority to trust.", type=FILE),
    _with_variable("--client-cert", "The certificate for mutual TLS.", type=FILE),
    _with_variable("--client-key", "Its private key.", type=FILE),
)

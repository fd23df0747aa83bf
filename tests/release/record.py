"""Records what a release promises: `python -m tests.release.record FOLDER`, with that release installed."""

import dataclasses
import enum
import importlib
import inspect
import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import click

import equicore
from equicore_cli.main import _COMMANDS
from equicore_client import _requests
from equicore_wire.v1.service_pb2 import SolveResponse
from tests.support.clients import raw_channel
from tests.support.commands import equicore_command
from tests.support.constrained import tender
from tests.support.games import freight, houses
from tests.support.servers import Server
from tests.support.tools import ROOT

MODULES = ("equicore", "equicore.events", "equicore.plugin", "equicore.conformance", "equicore_client")
EXACT = ("leximin", "leximax", "min-spread", "extremes", "fair-division", "nucleolus")
EXAMPLES = ROOT / "examples"
# Each is a file, and the flags that it is read with.
MARKETS = {path.stem: [path] for path in EXAMPLES.glob("*.csv")} | {
    "incumbent": [EXAMPLES / "tender.csv", "--fixed", EXAMPLES / "tender-incumbent.csv", "--right-minimums", "all"],
    "reviewers": [EXAMPLES / "reviewers.csv", "--pair-limits", "1"],
    "unlimited": [EXAMPLES / "tender.csv", "--left-quantities", "unlimited"],
}
# Each is saved as JSON, CSV and xlsx. The second word is one of the markets.
SAVED = {
    **{f"dispatch-{concept}": ["solve", "dispatch", "-c", concept] for concept in EXACT},
    "dispatch-rounded": ["solve", "dispatch", "-c", "nucleolus", "--round-to", "0.01"],
    "staffing-leximin": ["solve", "staffing"],
    "house-sale-priced": ["solve", "house-sale"],
    "freight-traded": ["solve", "freight"],
    "tender-limited": ["solve", "tender"],
    "incumbent-fixed": ["solve", "incumbent"],
    "reviewers-at-a-loss": ["solve", "reviewers"],
    "housing-compared": ["compare", "housing", "-c", "leximin", "-c", "extremes"],
    "housing-classified": ["classify", "housing"],
}
GAMES = ("dispatch", "freight", "tender", "incumbent", "reviewers", "unlimited")


def parameters(function):
    """[name, kind, default], where the default is None if there is none."""

    def default(value):
        return None if value is inspect.Parameter.empty else "object" if type(value) is object else repr(value)

    signature = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, default(each.default)] for each in signature if each.name != "self"]


def describe(name, value):
    """Pairs of a dotted name and its parameters, or its value for an enum's member, or None."""
    if not inspect.isclass(value):
        yield name, parameters(value) if inspect.isfunction(value) else None
    elif issubclass(value, enum.Enum):
        yield from ((f"{name}.{member.name}", member.value) for member in value)
    else:
        ours = [base for base in value.__mro__ if base.__module__.startswith("equicore")]
        is_built = any({"__init__", "__new__"} & set(vars(base)) for base in ours)
        yield name, parameters(value) if is_built and not getattr(value, "_is_protocol", False) else None
        yield from ((f"{name} is a {base.__name__}", None) for base in value.__mro__ if issubclass(base, Exception))
        fields = {each.name for each in dataclasses.fields(value)} if dataclasses.is_dataclass(value) else set()
        for member in sorted(fields | {member for base in ours for member in vars(base)}):
            if not member.startswith("_"):
                found = getattr(value, member, None)
                yield f"{name}.{member}", parameters(found) if inspect.isfunction(found) else None


def python_names():
    names = {}
    for module in map(importlib.import_module, MODULES):
        own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__]
        for name in getattr(module, "__all__", own):
            names.update(describe(f"{module.__name__}.{name}", getattr(module, name)))
    # Results are made of these, though callers never name or build them.
    game = equicore.Game.from_matrix([[1]])
    solution, roles = equicore.solve(game), equicore.classify(game)
    parts = {"profits": solution.left, "matching": solution.matching, "roles": roles.left}
    for name, part in (parts | {"components": roles.components, "teams": roles.teams}).items():
        names.update({f"<{name}>.{member}": None for member in dir(part) if not member.startswith("_")})
    return names


def flags():
    """For each flag or argument: whether it takes a value, its choices and its variable."""
    found = {}
    for command in _COMMANDS:
        for each in importlib.import_module(f"equicore_cli.commands.{command}").run.params:
            choices = list(each.type.choices) if isinstance(each.type, click.Choice) else None
            for flag in each.opts + each.secondary_opts:
                takes_value = not getattr(each, "is_flag", False)
                found[f"{command} {flag}"] = {"takes_value": takes_value, "choices": choices, "variable": each.envvar}
    return found


def save(path):
    """The game or the result that the file's name stands for."""
    name = path.name.partition(".")[0]
    command, market, *rest = ["read", name] if name in GAMES else SAVED[name]
    result = equicore_command(command, *MARKETS[market], *rest, "-o", path)
    assert result.returncode == 0, result.stderr
    return path


def published_games():
    """By idempotency key."""
    return {"plain": houses(), "quantities": freight(), "constraints": tender()}


def requests_to_publish():
    """A key stands for its request's bytes, which another release's SDK may write in another way."""
    games = published_games().items()
    return [_requests.solve(game, "leximin", None, None, None, "kept", key).data.hex() for key, game in games]


def publish(server, requests):
    """Gives each one's run. A repeat publishes nothing."""
    solve = raw_channel(server.address).unary_unary("/equicore.v1.EquicoreService/Solve")
    return [SolveResponse.FromString(solve(bytes.fromhex(each))).run for each in requests]


def save_topics(path):
    with tempfile.TemporaryDirectory() as folder:
        with Server(folder, history_url=f"sqlite://{folder}/topics.db") as server:
            publish(server, requests := requests_to_publish())
        path.with_suffix(".requests").write_text("".join(f"{each}\n" for each in requests))
        with closing(sqlite3.connect(f"{folder}/topics.db")) as database:
            path.write_text("".join(f"{statement}\n" for statement in database.iterdump()))


def write_lines(path, entries):
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(value)}" for name, value in entries.items())
    path.write_text(f"{{\n{lines}\n}}\n")


def main(folder):
    folder.mkdir()
    write_lines(folder / "python.json", python_names())
    write_lines(folder / "flags.json", flags())
    for market in GAMES:
        save(folder / f"{market}.game.json")
    for name in SAVED:
        for form in ("json", "csv", "xlsx"):
            save(folder / f"{name}.{form}")
    save_topics(folder / "topics.sql")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

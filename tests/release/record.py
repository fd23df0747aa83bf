"""Records what a release promises: `python -m tests.release.record FOLDER`, with that release installed."""

import dataclasses
import enum
import importlib
import inspect
import json
import sys
from pathlib import Path

import click

import equicore
from equicore_cli.main import _COMMANDS
from tests.support.commands import equicore_command
from tests.support.tools import ROOT

MODULES = ("equicore", "equicore.events", "equicore.plugin", "equicore.conformance", "equicore_client")
EXACT = ("leximin", "leximax", "min-spread", "extremes", "fair-division", "nucleolus")
# Each is saved as JSON and as CSV. The second word is a market in examples/.
SAVED = {
    **{f"dispatch-{concept}": ["solve", "dispatch.csv", "-c", concept] for concept in EXACT},
    "dispatch-rounded": ["solve", "dispatch.csv", "-c", "nucleolus", "--round-to", "0.01"],
    "staffing-leximin": ["solve", "staffing.csv"],
    "house-sale-priced": ["solve", "house-sale.csv"],
    "freight-traded": ["solve", "freight.csv"],
    "tender-limited": ["solve", "tender.csv"],
    "housing-compared": ["compare", "housing.csv", "-c", "leximin", "-c", "extremes"],
    "housing-classified": ["classify", "housing.csv"],
}
GAMES = ("dispatch", "freight", "tender")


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


def run_saved(name, form):
    command, market, *rest = SAVED[name]
    return equicore_command(command, ROOT / "examples" / market, *rest, "--format", form).stdout


def write_lines(path, entries):
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(value)}" for name, value in entries.items())
    path.write_text(f"{{\n{lines}\n}}\n")


def main(folder):
    folder.mkdir()
    write_lines(folder / "python.json", python_names())
    write_lines(folder / "flags.json", flags())
    for market in GAMES:
        (folder / f"{market}.game.json").write_text(equicore.read_game(ROOT / "examples" / f"{market}.csv").to_json())
    for name in SAVED:
        for form in ("json", "csv"):
            (folder / f"{name}.{form}").write_text(run_saved(name, form))


if __name__ == "__main__":
    main(Path(sys.argv[1]))

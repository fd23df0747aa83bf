"""Whole commands to suggest: the one that was typed, with some of its reading flags changed."""

import sys
from collections.abc import Iterable

import click

from equicore.reading.context import Options
from equicore.reading.notes import Choices, Wording, shell_word


class CommandLine(Wording):
    def __init__(self, file: str, given: Options) -> None:
        self._file, self._given = file, given.chosen()

    def mention(self, option: str) -> str:
        return super().mention(option) if self._takes([option]) else ""

    def spell(self, choices: Choices) -> str:
        return super().spell(choices) if self._takes(choices) else ""

    def _takes(self, options: Iterable[str]) -> bool:
        """`rent` has only some of the reading flags."""
        return {each.name for each in click.get_current_context().command.params}.issuperset(options)

    def call(self, choices: Choices) -> str:
        typed = sys.argv[1:]
        end = typed.index("--") if "--" in typed else len(typed)
        return _joined([*_without(typed[:end], choices), *self.arguments(choices), *typed[end:]])

    def looking(self) -> str:
        return "" if click.get_current_context().info_name == "read" else self.command("read", self._given)

    def command(self, name: str, choices: Choices) -> str:
        """Another command on the same file."""
        file = f"./{self._file}" if self._file.startswith("-") and self._file != "-" else self._file
        return _joined([name, file, *self.arguments(choices)])


def _joined(words: Iterable[str]) -> str:
    return " ".join(["equicore", *map(shell_word, words)])


def _without(typed: list[str], options: Iterable[str]) -> list[str]:
    """Less each flag that sets one of the options, and its value."""
    parameters = click.get_current_context().command.params
    flags = {
        flag: each
        for each in parameters
        if isinstance(each, click.Option)
        for flag in (*each.opts, *each.secondary_opts)
    }
    kept, remaining = [], iter(typed)
    for word in remaining:
        flag, equals, _ = word.partition("=")
        takes_the_next = flag in flags and not flags[flag].is_flag and not equals
        words = [word, next(remaining, "")] if takes_the_next else [word]
        if flag not in flags or flags[flag].name not in options:
            kept += words
    return kept

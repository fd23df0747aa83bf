"""What a reading tells its caller, as data: a fact, and the options that would change it.

A `Wording` spells those options as the caller would give them: as flags, or as keywords.
"""

import shlex
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from equicore.runtime.errors import InvalidGame

Choices = Mapping[str, object]  # by the keywords of `read_game`. None takes an option away.

_SWITCHES = {"minimize": ("--maximize", "--minimize")}
_RENAMED = {"format": "--input-format"}


class Remedy(NamedTuple):
    purpose: str  # such as "to keep it"
    choices: Choices
    otherwise: "Remedy | None" = None  # what to offer instead, if this proves not to work


class Note(str):
    """The sentence in its caller's wording, and what it was made of."""

    fact: str = ""
    remedies: tuple[Remedy, ...] = ()
    is_caveat: bool = False  # it tells of a doubt, or of something set aside


def as_caveat(sentence: str) -> Note:
    note = Note(sentence)
    note.fact, note.is_caveat = sentence, True
    return note


def is_caveat(sentence: str) -> bool:
    return isinstance(sentence, Note) and sentence.is_caveat


class Refusal(InvalidGame):
    """Bad input that other options might put right."""

    def __init__(self, *notes: str) -> None:
        super().__init__(*notes)
        self.notes = notes

    def __str__(self) -> str:
        return ". Also, ".join(self.notes)


class Wording:
    """Options as the command's flags."""

    def name(self, option: str) -> str:
        return _RENAMED.get(option) or "--" + option.replace("_", "-")

    def mention(self, option: str) -> str:
        return self.name(option)

    def spell(self, choices: Choices) -> str:
        """The empty text, if this caller cannot give them."""
        return " ".join(map(shell_word, self.arguments(choices)))

    def call(self, choices: Choices) -> str:
        """What the caller asked for, whole, with these choices as well."""
        return self.spell(choices)

    def looking(self) -> str:
        """A call that shows what was taken for what, if there is one."""
        return ""

    def arguments(self, choices: Choices) -> list[str]:
        words: list[str] = []
        for option, choice in choices.items():
            flag = self.name(option)
            if isinstance(choice, bool):
                words.append(_SWITCHES.get(option, (f"--no-{flag[2:]}", flag))[choice])
            elif isinstance(choice, Mapping):
                words += [word for key, amount in choice.items() for word in (flag, f"{key}={amount}")]
            elif isinstance(choice, list | tuple):
                words += [word for each in choice for word in (flag, str(each))]
            elif choice is not None:
                words += flag, "tab" if choice == "\t" else str(choice)
        return words

    def note(self, fact: str, remedies: Sequence[Remedy] = (), about: str = "", is_caveat: bool = False) -> Note:
        """`about` is an option that settles the matter, in a way that only the caller knows."""
        mention = self.mention(about) if about else ""
        fact = f"{fact} ({mention})" if mention else fact
        advice = [f"{each.purpose}, give {words}" for each in remedies if (words := self.spell(each.choices))]
        note = Note("; ".join([fact, *advice]))
        note.fact, note.remedies, note.is_caveat = fact, tuple(remedies), is_caveat
        return note

    def refusal(self, fact: str, *remedies: Remedy) -> Refusal:
        return Refusal(self.note(fact, remedies))

    def prefixed(self, prefix: str, note: str) -> Note:
        if not isinstance(note, Note):
            return self.note(prefix + note)
        return self.note(prefix + note.fact, note.remedies, is_caveat=note.is_caveat)


class Keywords(Wording):
    """Options as the keywords of `read_game`."""

    def __init__(self, source: object = None, given: Choices | None = None) -> None:
        self._source, self._given = source, given or {}

    def name(self, option: str) -> str:
        return option

    def mention(self, option: str) -> str:
        return f"{option}=…"

    def spell(self, choices: Choices) -> str:
        return ", ".join(f"{option}={_as_python(choice)}" for option, choice in choices.items() if choice is not None)

    def call(self, choices: Choices) -> str:
        source = repr(self._source) if isinstance(self._source, str) else "source"
        return f"read_game({', '.join(filter(None, (source, self.spell({**self._given, **choices}))))})"


class ConstructorKeywords(Keywords):
    """Those that `Game`'s constructors share with `read_game`."""

    _OPTIONS = ("exact", "left_quantities", "right_quantities", "left_minimums", "right_minimums", "pair_limits")

    def mention(self, option: str) -> str:
        return super().mention(option) if option in self._OPTIONS else ""

    def spell(self, choices: Choices) -> str:
        if choices == {"minimize": True}:
            return "it to Game.from_values as costs"
        names_no_heading = all(not isinstance(choice, str) or choice == "unlimited" for choice in choices.values())
        return super().spell(choices) if names_no_heading and set(choices) <= set(self._OPTIONS) else ""


def shell_word(word: str) -> str:
    """Quoted so that a shell takes it as it is, and a terminal shows it as text."""
    if word.isprintable():
        return shlex.quote(word)
    bytewise = word.encode(errors="surrogateescape")
    return (
        "$'" + "".join(chr(byte) if chr(byte).isalnum() and byte < 128 else f"\\x{byte:02x}" for byte in bytewise) + "'"
    )


def _as_python(choice: object) -> str:
    """What is too long to show, or cannot be written down, is left to the caller."""
    text = repr(choice) if isinstance(choice, str | int | float | list | tuple | dict) else "..."
    return text if isinstance(choice, str) or len(text) <= 400 else "..."

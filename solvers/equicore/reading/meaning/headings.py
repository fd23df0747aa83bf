"""What the usual headings mean, and the options that overrule them."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache

from equicore.model.agents import SIDES
from equicore.reading.context import Options
from equicore.reading.meaning import lexicon
from equicore.reading.meaning.amounts import is_number
from equicore.reading.meaning.lexicon import Role

EDGE_ROLES = ("left", "right", "weight")
AMOUNT_ROLES: tuple[Role, ...] = ("weight", "cost", "value")
COUNT_ROLES: tuple[Role, ...] = ("quantity", "minimum", "limit")

# For each option, the role and the side of what it names.
NAMING_OPTIONS: dict[str, tuple[Role, int | None]] = {
    "value": ("value", None),
    "cost": ("cost", None),
    "left_quantities": ("quantity", 0),
    "right_quantities": ("quantity", 1),
    "left_minimums": ("minimum", 0),
    "right_minimums": ("minimum", 1),
    "pair_limits": ("limit", None),
}
PLURALS = {"value": "values", "cost": "costs", "quantity": "quantities", "minimum": "minimums", "limit": "limits"}


def option_for(role: Role, side: int | None = None) -> str:
    """The one that names what has this role. Quantities and minimums have one for each side."""
    return next(option for option, (own, whose) in NAMING_OPTIONS.items() if own == role and whose in (None, side))


def words_of(heading: object) -> Sequence[str]:
    """Lower-case words, without a unit in brackets or a trailing "id" or "name"."""
    words = all_words(heading)
    return words[:-1] if has_id_suffix(heading) else words


def has_id_suffix(heading: object) -> bool:
    words = all_words(heading)
    return len(words) > 1 and words[-1] in lexicon.ID_SUFFIXES


def all_words(heading: object) -> Sequence[str]:
    return _split_words(str(heading)[:200])


def mentions(heading: object, words: Collection[str]) -> bool:
    return any(word in words for word in all_words(heading))


def singulars_of(heading: object) -> set[str]:
    return {word.removesuffix("s") for word in all_words(heading)}


@lru_cache(maxsize=1 << 10)
def _split_words(text: str) -> tuple[str, ...]:
    spaced = re.sub(r"\(.*\)|\[.*\]|(?<=[a-z])(?=[A-Z])", " ", text)
    return tuple(re.findall(r"[^\W_]+", spaced.casefold()))


def _word_role(word: str) -> Role | None:
    return lexicon.ROLE_OF.get(word) or (lexicon.ROLE_OF.get(word.removesuffix("s")) if len(word) > 3 else None)


def role_of(heading: object) -> Role | None:
    """A word of its own; or a value, cost or quantity with words that only qualify it, as in "firm capacity"."""
    return _role_of_text(str(heading))


@lru_cache(maxsize=1 << 10)
def _role_of_text(heading: str) -> Role | None:
    words = words_of(heading)
    for role, phrase in lexicon.PHRASES.items():
        if re.fullmatch(phrase, " ".join(words)):
            return role
    if len(words) == 2 and words[0] in lexicon.NOUNS and words[1] in lexicon.MINIMUM:
        return "minimum"
    roles = {_word_role(word) for word in words if len(words) == 1 or not _only_qualifies(word)}
    if "quantity" in roles and mentions(heading, lexicon.MINIMUM):  # a quantity is the most, not the least
        return None
    if roles & {"quantity", "value"} and has_id_suffix(heading):  # such as "bid id"
        return None
    if len(roles) != 1 or (len(words) > 1 and "weight" in roles):
        return None
    return roles.pop()


def column_role(heading: object) -> Role | None:
    """Where a heading cannot be an agent's name, as "Office Supply" might, any known noun may qualify a quantity."""
    words = words_of(heading)
    is_whose = len(words) == 2 and words[0] in lexicon.NOUNS and _word_role(words[0]) is None
    is_quantity = is_whose and _word_role(words[1]) == "quantity" and not has_id_suffix(heading)
    return role_of(heading) or ("quantity" if is_quantity else None)


def amount_role(heading: object) -> Role | None:
    """Of a table's own numbers, whose heading may say in several words that they are costs."""
    words = words_of(heading)
    named = words[: next((at for at, word in enumerate(words) if word in ("per", "of", "in", "to")), len(words))]
    is_cost = bool(named) and named[-1] in ("cost", "costs") and lexicon.NOT_COSTS.isdisjoint(words)
    role = "cost" if is_cost else role_of(heading)
    return role if role in AMOUNT_ROLES else None


def _only_qualifies(word: str) -> bool:
    return word in lexicon.QUALIFIERS or (len(word) > 1 and _word_role(word) in SIDES)


def is_id(heading: object) -> bool:
    """Whether it heads a column that only tells the rows apart."""
    return role_of(heading) is None and (is_corner(heading) or has_id_suffix(heading))


def side_named_in(heading: object, side_headings: Sequence[object]) -> int | None:
    """Whose a quantity is, if its heading has "left" or "right" or a word from one side's heading."""
    words = set(words_of(heading))
    sides = [side for side in (0, 1) if words & {SIDES[side], *words_of(side_headings[side])}]
    return sides[0] if len(sides) == 1 else None


def buyers_named_in(side_headings: Sequence[object]) -> int | None:
    for side, heading in enumerate(side_headings):
        words = singulars_of(heading)
        if words & (lexicon.BUYERS | lexicon.SELLERS):
            return side if words & lexicon.BUYERS else 1 - side
    return None


def is_corner(heading: object) -> bool:
    """Whether it reads as the heading of a column of names."""
    return _is_corner(str(heading))


@lru_cache(maxsize=1 << 10)
def _is_corner(heading: str) -> bool:
    words = words_of(heading)
    is_divided = bool(re.search(r"[^\W\d]{2} ?[/\\] ?[^\W\d]{2}", heading))
    is_usual = words == ("row", "labels") or bool(words and words[0] in lexicon.CORNERS and words[1:] in ((), ("0",)))
    return heading in ("", "#") or is_divided or is_usual or (role_of(heading) in SIDES and len(heading) > 1)


def sides_in_corner(corner: object) -> tuple[str, str]:
    """What a matrix's corner calls the two sides, as in "driver / order"."""
    left, _, right = (part.strip() for part in str(corner).replace("\\", "/").partition("/"))
    return left, right


def side_word(heading: object) -> tuple[str, bool]:
    """The noun for a side with this heading, or "" if it says nothing; and whether it is a known English one."""
    words = words_of(heading)
    text = " ".join(words)
    is_vague = (
        not re.search(r"[^\W\d]{2}", text) or words[0] in lexicon.CORNERS or text in lexicon.VAGUE or len(text) > 24
    )
    if is_vague or role_of(heading) not in (None, *SIDES) or suggests_minimizing(text):
        return "", False
    last = words[-1]
    for singular in (last, last.removesuffix("s"), last.removesuffix("es"), re.sub("ies$", "y", last)):
        if singular in lexicon.NOUNS:
            return " ".join([*words[:-1], singular]), True
    as_written = str(heading)[: len(text)]  # German nouns need their capitals
    return as_written if as_written.lower() == text else text, False


def mentions_quantity(name: object) -> bool:
    return any(_word_role(word) == "quantity" or lexicon.MAY_COUNT.fullmatch(word) for word in all_words(name)[-1:])


def name_with_a_count(names: Sequence[object]) -> str | None:
    """The first such as "Mon 10:00 (2)" or "Cook x3". Numbers that only tell namesakes apart are no counts."""
    matches = [lexicon.COUNT_SUFFIX.fullmatch(str(name)) for name in names]
    stems = {match["stem"] if match else str(name) for name, match in zip(names, matches, strict=True)}
    counted = [match[0] for match in matches if match and (match["enclosed"] or match["times"]) != "1"]
    return counted[0] if counted and len(stems) == len(names) else None


def rank_of_choice(heading: object) -> int | None:
    """The 2 of "Pref2", "2nd choice" or "second project choice"."""
    if (match := lexicon.RANKED_CHOICE.fullmatch(" ".join(all_words(heading)))) is None:
        return None
    rank = match[1] or match[2]
    return lexicon.ORDINALS.index(rank) + 1 if rank in lexicon.ORDINALS else int(rank)


def mentions_demand(heading: object) -> bool:
    return mentions(heading, lexicon.DEMAND)


def is_agent_noun(heading: object) -> bool:
    return side_word(heading)[1]


def is_notes(heading: object) -> bool:
    return str(heading).casefold() in lexicon.NOTES


def suggests_minimizing(text: object) -> bool:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", str(text)[:300])
    return any(map(lexicon.LESS_IS_BETTER.fullmatch, re.findall(r"[^\W\d_]+", spaced.casefold())))


def heading_named_by(option: str, options: Options) -> str | None:
    """The heading or range that an option names, unless it gives numbers or a word such as "none"."""
    choice = getattr(options, option)
    if not isinstance(choice, str) or is_off(choice) or is_number(choice):
        return None
    own_word = "all" if NAMING_OPTIONS[option][0] == "minimum" else "unlimited"
    return None if choice.casefold() == own_word else choice


def is_off(choice: object) -> bool:
    return isinstance(choice, str) and choice.casefold() == "none"


def is_same(heading: object, wanted: object) -> bool:
    return str(heading).casefold().removesuffix(":") == str(wanted).strip().casefold().removesuffix(":")


def chosen_meaning(heading: object, options: Options) -> tuple[Role, int | None] | None:
    """The role and any side that an option gives to this heading. If both sides' options name it, it has no side."""
    meanings = [
        meaning
        for option, meaning in NAMING_OPTIONS.items()
        if (choice := heading_named_by(option, options)) is not None and is_same(heading, choice)
    ]
    if not meanings:
        return None
    role = meanings[0][0]
    return (role, None) if {(role, 0), (role, 1)} <= set(meanings) else meanings[0]


def may_guess(role: Role | None, side: int | None, options: Options) -> bool:
    """Whether no option has spoken for this role, on `side` if that is known."""
    sides = (0, 1) if side is None else (side,)
    return (
        role is not None and role in PLURALS and any(getattr(options, option_for(role, each)) is None for each in sides)
    )


def holds_costs(heading: object, options: Options) -> bool:
    """Whether a table's own numbers, under this heading, are costs."""
    if options.minimize is not None:
        return options.minimize
    if meaning := chosen_meaning(heading, options):
        return meaning[0] == "cost"
    return options.weight is None and options.cost is None and amount_role(heading) == "cost"


def is_series(names: Sequence[object]) -> bool:
    """Whether they are of one kind, such as r1, r2; A, B; or I, II."""
    stems = {re.sub(r"[0-9]+|\b([A-Za-z]|[IVX]+)$", "#", str(name)) for name in names}
    return len(names) > 1 and len(stems) == 1 and "#" in next(iter(stems))

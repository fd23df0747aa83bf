"""What the usual headings mean, and the options that overrule them."""

import re
from collections.abc import Sequence
from typing import Literal

from equicore.model.agents import SIDES
from equicore.reading.amounts import is_number
from equicore.reading.context import Options, flag
from equicore.runtime.errors import InvalidGame, quote

Role = Literal["left", "right", "weight", "value", "cost", "quantity"]
AMOUNT_ROLES: tuple[Role, ...] = ("weight", "cost", "value")

_SYNONYMS: dict[Role, str] = {
    "left": "left source src from u row i worker driver buyer bidder employee person candidate applicant "
    "tenant reviewer student staff courier man nurse carrier supplier",
    "right": "right target dst dest destination to v col column j job order seller house item task position "
    "role paper submission project shift flat rider passenger woman firm load",
    "weight": "weight w surplus score profit benefit utility gain worth amount affinity payoff",
    "value": "value valuation bid budget revenue fare",
    "cost": "cost reserve",
    "quantity": "quantity quantities qty supply demand capacity capacities seats posts units",
}
_ROLE_OF = {word: role for role, words in _SYNONYMS.items() for word in words.split()}
_QUALIFIERS = {"total", "max", "maximum", "min", "minimum", "unit", "price", "number", "of", "per", "usd", "eur", "gbp"}
_CORNERS = {"id", "name", "agent", "index", "label", "unnamed"}
_VAGUE = {*SIDES, "source", "src", "from", "row", "row labels", "target", "dst", "dest", "to", "col", "column"}
_OTHER_NOUNS = (
    "account agency airline apartment area author bank bay bed berth bid bike block branch broker builder bus campaign "
    "cannery car category center centre channel child city class client clinic club coach company consultant consumer "
    "contract contractor country course crew customer day dealer delivery department depot desk district dock doctor "
    "engineer event facility factory family farm farmer field gate group guest haulier host hospital hotel household "
    "housemate hub investor lab landlord lane lecturer lender line location lot machine manager market member mentee "
    "mentor mill mine office operator origin outlet owner parcel partner patient pilot plant player plot port post "
    "producer product property provider region renter request resident retailer room route school seat section server "
    "service ship shipment shipper shop site slot station store subject supervisor swimmer teacher team technician "
    "terminal ticket topic town trader trip truck tutor user van vehicle vendor venue volunteer ward warehouse zone"
)
_NOUNS = {*_ROLE_OF, *_OTHER_NOUNS.split()}  # whose plurals are known
_SELLERS = {"seller", "worker", "driver", "carrier", "courier", "supplier", "employee", "staff", "nurse"}
_BUYERS = {"buyer", "bidder", "tenant"}
_LESS_IS_BETTER = re.compile(
    r"(rank|ranking|distance|dist|time|duration|minute|hour|km|mile|delay|penalty|penalties|cost)s?"
)
_TOTAL_NAMES = (
    "total, totals, totale, totaal, totalt, totaux, subtotal, sub total, subtotals, grand total, grandtotal, "
    "grand totals, row total, row totals, col total, column total, column totals, total result, total général, "
    "total general, total geral, totale complessivo, sum, somme, summe, summa, suma, soma, gesamt, gesamtergebnis, "
    "gesamtsumme, eindtotaal, итого, 总计, 合计, 合計, 総計, average, avg, mean"
)
_TOTALS = frozenset(_TOTAL_NAMES.split(", "))
# As they are usually written, to be looked up among millions of names at once. pandas calls its margins "All".
TOTAL_SPELLINGS = frozenset(
    {spell(name) for name in _TOTALS for spell in (str, str.upper, str.title, str.capitalize)} | {"All"}
)
_NOTES = {"note", "notes", "comment", "comments", "remark", "remarks", "description"}
# For each option, the role and the side of what it names.
NAMING_OPTIONS: dict[str, tuple[Role, int | None]] = {
    "value": ("value", None),
    "cost": ("cost", None),
    "left_quantities": ("quantity", 0),
    "right_quantities": ("quantity", 1),
}


def words_of(heading: object) -> list[str]:
    """Lower-case words, without a unit in brackets or a trailing "id" or "name"."""
    words = _all_words(heading)
    return words[:-1] if has_id_suffix(heading) else words


def has_id_suffix(heading: object) -> bool:
    words = _all_words(heading)
    return len(words) > 1 and words[-1] in ("id", "name", "agent", "no", "number")


def _all_words(heading: object) -> list[str]:
    spaced = re.sub(r"\(.*\)|\[.*\]|(?<=[a-z])(?=[A-Z])", " ", str(heading)[:200])
    return re.findall(r"[^\W_]+", spaced.casefold())


def _word_role(word: str) -> Role | None:
    return _ROLE_OF.get(word) or (_ROLE_OF.get(word.removesuffix("s")) if len(word) > 3 else None)


def role_of(heading: object) -> Role | None:
    """A word of its own; or a value, cost or quantity with words that only qualify it, as in "firm capacity"."""
    words = words_of(heading)
    roles = {_word_role(word) for word in words if len(words) == 1 or not _only_qualifies(word)}
    if len(roles) != 1 or (len(words) > 1 and "weight" in roles) or ("quantity" in roles and has_id_suffix(heading)):
        return None
    return roles.pop()


def _only_qualifies(word: str) -> bool:
    return word in _QUALIFIERS or (len(word) > 1 and _word_role(word) in SIDES)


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
        words = {word.removesuffix("s") for word in words_of(heading)}
        if words & (_BUYERS | _SELLERS):
            return side if words & _BUYERS else 1 - side
    return None


def is_corner(heading: object) -> bool:
    """Whether it reads as the heading of a column of names."""
    words = words_of(heading)
    is_divided = bool(re.search(r"[^\W\d]{2} ?[/\\] ?[^\W\d]{2}", str(heading)))
    is_usual = words == ["row", "labels"] or bool(words and words[0] in _CORNERS and words[1:] in ([], ["0"]))
    return heading in ("", "#") or is_divided or is_usual or (role_of(heading) in SIDES and len(str(heading)) > 1)


def sides_in_corner(corner: object) -> tuple[str, str]:
    """What a matrix's corner calls the two sides, as in "driver / order"."""
    left, _, right = (part.strip() for part in str(corner).replace("\\", "/").partition("/"))
    return left, right


def side_word(heading: object) -> tuple[str, bool]:
    """The noun for a side with this heading, or "" if it says nothing; and whether it is a known English one."""
    words = words_of(heading)
    text = " ".join(words)
    is_vague = not re.search(r"[^\W\d]{2}", text) or words[0] in _CORNERS or text in _VAGUE or len(text) > 24
    if is_vague or role_of(heading) not in (None, *SIDES) or suggests_minimizing(text):
        return "", False
    last = words[-1]
    for singular in (last, last.removesuffix("s"), last.removesuffix("es"), re.sub("ies$", "y", last)):
        if singular in _NOUNS:
            return " ".join([*words[:-1], singular]), True
    as_written = str(heading)[: len(text)]  # German nouns need their capitals
    return as_written if as_written.lower() == text else text, False


def is_total(name: object) -> bool:
    return str(name).casefold().removesuffix(":") in _TOTALS


def may_be_total(name: object) -> bool:
    """Also such as "North Total", which may be a subtotal or an agent."""
    return is_total(name) or not {"total", "subtotal"}.isdisjoint(_all_words(name))


def mentions_quantity(name: object) -> bool:
    return any(_word_role(word) == "quantity" or word in ("available", "required") for word in _all_words(name)[-1:])


def is_notes(heading: object) -> bool:
    return str(heading).casefold() in _NOTES


def suggests_minimizing(text: object) -> bool:
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", str(text)[:300])
    return any(map(_LESS_IS_BETTER.fullmatch, re.findall(r"[^\W\d_]+", spaced.casefold())))


def is_heading(choice: object) -> bool:
    """Whether an option names a heading, rather than giving numbers or saying "none"."""
    return isinstance(choice, str) and not is_off(choice) and not is_number(choice)


def is_off(choice: object) -> bool:
    return isinstance(choice, str) and choice.casefold() == "none"


def is_same(heading: object, wanted: object) -> bool:
    return str(heading).casefold().removesuffix(":") == str(wanted).strip().casefold().removesuffix(":")


def chosen_meaning(heading: object, options: Options) -> tuple[Role, int | None] | None:
    """The role and any side that an option gives to this heading."""
    for option, meaning in NAMING_OPTIONS.items():
        if is_heading(choice := getattr(options, option)) and is_same(heading, choice):
            return meaning
    return None


def may_guess(role: Role | None, side: int | None, options: Options) -> bool:
    """Whether no option has spoken for values, for costs, or for the quantities of `side`."""
    if role == "quantity":
        return any(getattr(options, f"{SIDES[each]}_quantities") is None for each in (0, 1) if side in (each, None))
    return role in ("value", "cost") and getattr(options, str(role)) is None


def holds_costs(heading: object, options: Options) -> bool:
    """Whether a table's own numbers, under this heading, are costs."""
    if options.minimize is not None:
        return options.minimize
    if meaning := chosen_meaning(heading, options):
        return meaning[0] == "cost"
    return options.weight is None and options.cost is None and role_of(heading) == "cost"


def find_column(wanted: object, headings: Sequence[object], option: str, prefers_name: bool = True) -> int:
    """By its heading, or by its number from 1."""
    named = [at for at, heading in enumerate(headings) if heading != "" and is_same(heading, wanted)]
    if len(named) == 1 and isinstance(wanted, str) and (prefers_name or not wanted.isdecimal()):
        return named[0]
    if str(wanted).isdecimal() and 0 < int(str(wanted)) <= len(headings):
        return int(str(wanted)) - 1
    listed = ", ".join(quote(heading) for heading in headings[:12] if heading != "")
    raise InvalidGame(f"{flag(option)}: {quote(wanted)} is not one column of {listed}")


def assign_columns(headings: Sequence[object], options: Options, has_header: bool = True) -> dict[str, int]:
    """An edge list's "left", "right" and "weight" columns, as far as options and headings settle them.

    The last is the column of amounts, which may turn out to hold costs or values.
    """
    given = {role: wanted for role in ("left", "right", "weight") if (wanted := getattr(options, role)) is not None}
    chosen = {role: find_column(wanted, headings, role, has_header) for role, wanted in given.items()}
    if len(set(chosen.values())) < len(chosen):
        raise InvalidGame("--left, --right and --weight must be three different columns")
    for role, candidates in (("left", ("left",)), ("right", ("right",)), ("weight", _amount_roles(options))):
        for candidate in candidates if has_header and role not in chosen else ():
            found = [
                at
                for at, each in enumerate(headings)
                if at not in chosen.values() and _role(each, options) == candidate
            ]
            # A letter at the end, as in "a, b, v", is more likely a value than a side.
            found = [at for at in found if role == "weight" or len(str(headings[at])) > 1 or at < len(headings) - 1]
            found = [at for at in found if role_of(headings[at]) == candidate] or found
            found = [at for at in found if str(headings[at]).casefold() == candidate] or found
            if len(found) == 1:
                chosen[role] = found[0]
            if found:
                break
    return chosen


def _amount_roles(options: Options) -> tuple[Role, ...]:
    """In order of preference."""
    if options.minimize is False:
        return "weight", "value", "cost"
    is_priced = options.minimize or any(each is not None and not is_off(each) for each in (options.value, options.cost))
    return ("cost", "value", "weight") if is_priced else AMOUNT_ROLES


def _role(heading: object, options: Options) -> Role | None:
    if meaning := chosen_meaning(heading, options):
        return meaning[0]
    role = role_of(heading)
    if role is None and options.minimize and (suggests_minimizing(heading) or "price" in words_of(heading)):
        return "cost"
    return None if role in ("value", "cost") and not may_guess(role, None, options) else role


def is_series(names: Sequence[object]) -> bool:
    """Whether they are of one kind, such as r1, r2; A, B; or I, II."""
    stems = {re.sub(r"[0-9]+|\b([A-Za-z]|[IVX]+)$", "#", str(name)) for name in names}
    return len(names) > 1 and len(stems) == 1 and "#" in next(iter(stems))

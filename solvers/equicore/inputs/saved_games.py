"""A whole game as JSON, which reads back with no guess. Every amount is exact text, and ids keep their types."""

import json
from typing import Any

import numpy as np

from equicore.inputs.building import build
from equicore.inputs.keywords import read_keyword
from equicore.inputs.quantities import read_cells
from equicore.inputs.stated import Stated, StatedPairs, Weights
from equicore.inputs.terms.raw import RawColumn, RawTable
from equicore.inputs.terms.tables import Noun
from equicore.inputs.values_and_costs import side_of_buyers
from equicore.model.agents import SIDES, Agents, id_to_json
from equicore.model.bulk import Numbers
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact, write_number
from equicore.model.rules import Rules
from equicore.model.terms import Amounts, Scope
from equicore.model.units import KEYWORDS, Units
from equicore.presentation.words import Words
from equicore.reading.notes import as_caveat, is_caveat
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array

FORMAT, VERSION = "equicore.game", 1
_STAGE = "saving the game"
_SCOPES = {Scope.MARKET: "each", Scope.AGENT: "by_agent", Scope.PAIR: "by_pair"}
_KEYS = {"format", "format_version", *SIDES, "pairs", "weights", "buyers", "values", "costs", "value_is_assumed"}
_KEYS |= {*KEYWORDS, "weight_grid", "words", "notes", "doubts"}


def write_game(game: GameData, words: Words, notes: tuple[str, ...]) -> str:
    document: dict[str, Any] = {"format": FORMAT, "format_version": VERSION}
    document |= {SIDES[side]: [*map(id_to_json, game.sides[side].ids)] for side in (0, 1)}
    document |= _weights_of(game) if game.terms is None else _terms_of(game)
    document |= {name: _written(name, units, len(game.right)) for name, units in game.stated_units.items()}
    if game.grid is not None:
        document["weight_grid"] = write_number(game.grid)
    if words != Words.of_market(None if game.terms is None else SIDES[game.terms.buyers]):
        document["words"] = [[words.of(side), words.all(side)] for side in (0, 1)]
    if doubts := [at for at, note in enumerate(notes) if is_caveat(note)]:
        document["doubts"] = doubts  # their positions among the notes
    return json.dumps(document | ({"notes": list(notes)} if notes else {}))


def _written(name: str, units: Units | str, width: int) -> object:
    if isinstance(units, str):
        return units
    if KEYWORDS[name].side is not None:
        return units.texts()
    if units.pairs is None and units.size == 1:
        return units.texts()[0]
    left, right, numbers = units.listed(width)
    return _pairs_of(left, right) | {"units": numbers.texts()}


def _weights_of(game: GameData) -> dict[str, Any]:
    if game.teams.is_dense and game.constraints is None:
        return {"weights": Numbers(game.teams.matrix.ravel(), game.unit).texts()}
    left, right, weights = game.stated_teams(_STAGE)
    order = np.lexsort((right, left))
    left, right, weights = left[order], right[order], weights[order]
    return {"pairs": _pairs_of(left, right), "weights": Numbers(weights, game.unit).texts()}


def _terms_of(game: GameData) -> dict[str, Any]:
    def written(amounts: Amounts) -> dict[str, Any]:
        texts = amounts.numbers.texts()
        return {_SCOPES[amounts.scope]: texts[0] if amounts.scope == Scope.MARKET else texts}

    terms = game.terms
    assert terms is not None
    document = {} if (pairs := terms.pairs) is None else {"pairs": _pairs_of(*pairs)}
    return document | {
        "buyers": SIDES[terms.buyers],
        "values": written(terms.values),
        "costs": written(terms.costs),
        "value_is_assumed": terms.is_assumed,
    }


def _pairs_of(left: Array, right: Array) -> dict[str, Any]:
    return {"left": left.tolist(), "right": right.tolist()}


def is_saved_game(document: object) -> bool:
    return isinstance(document, dict) and document.get("format") == FORMAT


def read_saved_game(document: dict[str, Any], rules: Rules) -> tuple[GameData, tuple[str, ...], Words]:
    if document.get("format_version") != VERSION:
        version = quote(document.get("format_version"))
        raise InvalidGame(f"its format version is {version}, and this release reads {VERSION}; upgrade Equicore")
    for key in sorted(document.keys() - _KEYS):
        raise InvalidGame(f"{quote(key)} is no part of a saved game")
    rules = Rules(exact=True, doubts=rules.doubts)
    sides = Agents.from_json(_list(document, "left"), "left"), Agents.from_json(_list(document, "right"), "right")
    units = {name: _units(document, name, sides, rules) for name in KEYWORDS if document.get(name) is not None}
    stated = Stated(sides, units)
    if "pairs" in document:
        left, right = _pairs(document, "pairs", sides)
        stated.pairs = StatedPairs(right, left)
    if "buyers" in document:
        _add_terms(stated, document)
    else:
        stated.weights = Weights(_list(document, "weights", stated.pair_count), "weights[{}]".format)
    if "weight_grid" in document:
        stated.grid = read_exact(document["weight_grid"], "weight_grid")
    game = build(stated, rules)
    notes = tuple(map(str, _list(document, "notes"))) if "notes" in document else ()
    doubts = _list(document, "doubts") if "doubts" in document else []
    return game, tuple(as_caveat(note) if at in doubts else note for at, note in enumerate(notes)), _words(document)


def _units(document: dict[str, Any], name: str, sides: tuple[Agents, Agents], rules: Rules) -> Units | str:
    keyword = KEYWORDS[name]
    if keyword.side is not None or not isinstance(document[name], dict):
        return read_keyword(document[name], keyword, sides, name, rules)
    pairs = _pairs(document, name, sides)
    texts = _list(document[name], "units", len(pairs[0]))
    return read_cells(texts, f"{name}.units[{{}}]".format, rules, keyword.noun)._replace(pairs=pairs)


def _add_terms(stated: Stated, document: dict[str, Any]) -> None:
    stated.buyers, stated.is_assumed = side_of_buyers(document["buyers"]), bool(document.get("value_is_assumed"))
    stated.values = _table(document, "value", stated, stated.buyers)
    stated.costs = _table(document, "cost", stated, 1 - stated.buyers)
    if stated.is_assumed and stated.values.scope != Scope.MARKET:
        raise InvalidGame('value_is_assumed: it needs one value for "each"')


def _table(document: dict[str, Any], noun: Noun, stated: Stated, side: int) -> RawTable:
    given, place = document.get(f"{noun}s"), f"{noun}s"
    scope = next((each for each, key in _SCOPES.items() if isinstance(given, dict) and {*given} == {key}), None)
    if scope is None or given is None:
        raise InvalidGame(f'{place}: expected an object with one of "each", "by_agent" and "by_pair"')
    if scope == Scope.MARKET:
        return RawTable.single(read_exact(given["each"], place), noun)
    texts = _list(given, _SCOPES[scope], stated.pair_count if scope == Scope.PAIR else len(stated.sides[side]))
    locate = f"{place}.{_SCOPES[scope]}[{{}}]".format
    column = RawColumn.exact(Numbers.from_fractions([read_exact(text, locate(at)) for at, text in enumerate(texts)]))
    return RawTable(noun, scope, column, locate, stated.cells if scope == Scope.PAIR else None)


def _list(document: dict[str, Any], key: str, count: int | None = None) -> list[Any]:
    found = document.get(key)
    if not isinstance(found, list) or count not in (None, len(found)):
        raise InvalidGame(f"{key}: expected a list{'' if count is None else f' of {count:,}'}, got {quote(found)}")
    return found


def _pairs(document: dict[str, Any], key: str, sides: tuple[Agents, Agents]) -> tuple[Array, Array]:
    left, right = (_list(document[key] if isinstance(document[key], dict) else {}, side) for side in SIDES)
    if len(left) != len(right):
        raise InvalidGame(f"{key}: left and right must be equally long")
    for side, positions in enumerate((left, right)):
        for at, position in enumerate(positions):
            if type(position) is not int or not 0 <= position < len(sides[side]):
                raise InvalidGame(f"{key}.{SIDES[side]}[{at}]: {quote(position)} is not the position of an agent")
    return np.array(left, np.int32), np.array(right, np.int32)


def _words(document: dict[str, Any]) -> Words:
    if "words" not in document:
        return Words.of_market(document.get("buyers"))
    words = _list(document, "words", 2)
    if not all(isinstance(each, list) and [*map(type, each)] == [str, str] for each in words):
        raise InvalidGame(f"words: expected each side's singular and plural, got {quote(words)}")
    return Words(words[0][0], words[1][0], (words[0][1], words[1][1]))

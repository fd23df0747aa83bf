"""A whole game as JSON, which reads back with no guess. Every amount is exact text, and ids keep their types."""

import json
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.inputs import quantities, storing
from equicore.inputs.counting import Arguments, Units, read_units
from equicore.inputs.signed import from_cells
from equicore.inputs.terms.assuming import as_assumed
from equicore.inputs.terms.surplus import Sides, from_tables
from equicore.inputs.terms.tables import Column, Noun, TermTable
from equicore.model.agents import SIDES, Agents, id_to_json
from equicore.model.bulk import Numbers
from equicore.model.constraints import UNLIMITED, Constraints
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact, write_number
from equicore.model.rules import Rules
from equicore.model.terms import Amounts, Scope
from equicore.presentation.words import Words
from equicore.reading.notes import as_caveat, is_caveat
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array

FORMAT, VERSION = "equicore.game", 1
_STAGE = "saving the game"
_SCOPES = {Scope.MARKET: "each", Scope.AGENT: "by_agent", Scope.PAIR: "by_pair"}
_MINIMUMS = ("left_minimums", "right_minimums")
_KEYS = {"format", "format_version", *SIDES, "pairs", "weights", "buyers", "values", "costs", "value_is_assumed"}
_KEYS |= {*quantities.PLACES, "weight_grid", "words", "notes", "doubts", "pair_limits", "fixed", *_MINIMUMS}


def write_game(game: GameData, words: Words, notes: tuple[str, ...]) -> str:
    document: dict[str, Any] = {"format": FORMAT, "format_version": VERSION}
    document |= {SIDES[side]: [*map(id_to_json, game.sides[side].ids)] for side in (0, 1)}
    document |= _weights_of(game) if game.terms is None else _terms_of(game)
    if game.quantities is not None:
        document |= {quantities.PLACES[side]: _texts(game.stated_lots(side), game.lot) for side in (0, 1)}
    if game.constraints is not None:
        document |= _constraints_of(game.constraints)
    if game.grid is not None:
        document["weight_grid"] = write_number(game.grid)
    if words != Words.of_market(None if game.terms is None else SIDES[game.terms.buyers]):
        document["words"] = [[words.of(side), words.all(side)] for side in (0, 1)]
    if doubts := [at for at, note in enumerate(notes) if is_caveat(note)]:
        document["doubts"] = doubts  # their positions among the notes
    return json.dumps(document | ({"notes": list(notes)} if notes else {}))


def _texts(lots: Array, lot: Fraction) -> list[str]:
    texts = Numbers(np.where(lots == UNLIMITED, 0, lots), lot).texts()
    return ["unlimited" if count == UNLIMITED else text for count, text in zip(lots.tolist(), texts, strict=True)]


def _constraints_of(constraints: Constraints) -> dict[str, Any]:
    lot, limits, fixed = constraints.lot, constraints.limits, constraints.fixed
    document: dict[str, Any] = {
        key: _texts(lots, lot) for key, lots in zip(_MINIMUMS, constraints.minimums, strict=True) if lots.any()
    }
    if limits is not None and limits.is_uniform:
        document["pair_limits"] = _texts(limits.lots, lot)[0]
    elif limits is not None:
        places = np.flatnonzero(limits.lots != UNLIMITED)
        pairs = np.divmod(places if limits.cells is None else limits.cells[places], limits.width)
        document["pair_limits"] = _pairs_of(*pairs) | {"units": _texts(limits.lots[places], lot)}
    if len(fixed.lots):
        document["fixed"] = _pairs_of(fixed.left, fixed.right) | {"units": _texts(fixed.lots, lot)}
    return document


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
    document = {} if terms.cells is None else {"pairs": _pairs_of(*np.divmod(terms.cells, max(terms.width, 1)))}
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


def read_saved_game(document: dict[str, Any], rules: Rules) -> tuple[storing.Parts, Words, tuple[str, ...]]:
    if document.get("format_version") != VERSION:
        version = quote(document.get("format_version"))
        raise InvalidGame(f"its format version is {version}, and this release reads {VERSION}; upgrade Equicore")
    for key in sorted(document.keys() - _KEYS):
        raise InvalidGame(f"{quote(key)} is no part of a saved game")
    rules = Rules(exact=True, doubts=rules.doubts)
    sides = Agents.from_json(_list(document, "left"), "left"), Agents.from_json(_list(document, "right"), "right")
    given = {key: document.get(key) for key in Arguments._fields}
    for key in ("pair_limits", "fixed"):
        if isinstance(given[key], dict):
            left, right = _pairs(document, key, sides)
            ids = zip(map(sides[0].ids.__getitem__, left), map(sides[1].ids.__getitem__, right), strict=True)
            given[key] = dict(zip(ids, _list(document[key], "units", len(left)), strict=True))
    units = read_units(sides, Arguments(**given), rules)
    pairs = _pairs(document, "pairs", sides) if "pairs" in document else None
    count = len(sides[0]) * len(sides[1]) if pairs is None else len(pairs[0])
    if "buyers" in document:
        parts = _from_terms(document, sides, units, pairs, count)
    else:
        parts = from_cells(sides, pairs, _list(document, "weights", count), "weights[{}]".format, units, rules)
    grid = read_exact(document["weight_grid"], "weight_grid") if "weight_grid" in document else None
    parts = parts._replace(weights=parts.weights._replace(grid=grid, all_dropped=False))
    notes = tuple(map(str, _list(document, "notes"))) if "notes" in document else ()
    doubts = _list(document, "doubts") if "doubts" in document else []
    return parts, _words(document), tuple(as_caveat(note) if at in doubts else note for at, note in enumerate(notes))


def _from_terms(
    document: dict[str, Any], agents: tuple[Agents, Agents], units: Units, pairs: tuple[Array, Array] | None, count: int
) -> storing.Parts:
    if document["buyers"] not in SIDES:
        raise InvalidGame(f"buyers: expected 'left' or 'right', not {quote(document['buyers'])}")
    buyers, cell_count = SIDES.index(document["buyers"]), len(agents[0]) * len(agents[1])
    cells = None if pairs is None else storing.cells_of(*pairs, len(agents[1]))

    def table(noun: Noun, side: int) -> TermTable:
        given, place = document.get(f"{noun}s"), f"{noun}s"
        scope = next((each for each, key in _SCOPES.items() if isinstance(given, dict) and {*given} == {key}), None)
        if scope is None or given is None:
            raise InvalidGame(f'{place}: expected an object with one of "each", "by_agent" and "by_pair"')
        if scope == Scope.MARKET:
            return TermTable.single(read_exact(given["each"], place))
        texts = _list(given, _SCOPES[scope], count if scope == Scope.PAIR else len(agents[side]))
        locate = f"{place}.{_SCOPES[scope]}[{{}}]".format
        column = Column(Numbers.from_fractions([read_exact(text, locate(at)) for at, text in enumerate(texts)]))
        if scope == Scope.AGENT or cells is None:
            return TermTable.of(scope, column)
        return TermTable.of_pairs(cells, cell_count, column, locate, noun)

    values, listed = table("value", buyers), None if cells is None else storing.distinct(cells, cell_count)
    parts = from_tables(Sides(agents, buyers, units, listed), values, table("cost", 1 - buyers))
    if not document.get("value_is_assumed"):
        return parts
    if values.scope != Scope.MARKET:
        raise InvalidGame('value_is_assumed: it needs one value for "each"')
    return as_assumed(parts)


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

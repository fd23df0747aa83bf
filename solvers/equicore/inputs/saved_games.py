"""A whole game as JSON, which reads back with no guess. Every amount is exact text, and ids keep their types."""

import json
from collections.abc import Hashable
from typing import Any

import numpy as np

from equicore.inputs import building, quantities
from equicore.inputs.terms.assuming import as_assumed
from equicore.inputs.terms.surplus import Sides, from_tables
from equicore.inputs.terms.tables import Column, Noun, TermTable
from equicore.inputs.weights import read_weights
from equicore.model.agents import SIDES, Agents, id_from_json, id_to_json
from equicore.model.bulk import Numbers
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact, write_number
from equicore.model.rules import Rules
from equicore.model.terms import Amounts, Scope
from equicore.presentation.words import Words
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array

FORMAT, VERSION = "equicore.game", 1
_STAGE = "saving the game"
_SCOPES = {Scope.MARKET: "each", Scope.AGENT: "by_agent", Scope.PAIR: "by_pair"}
_KEYS = {"format", "format_version", *SIDES, "pairs", "weights", "buyers", "values", "costs", "value_is_assumed"}
_KEYS |= {*quantities.PLACES, "weight_grid", "words", "notes"}


def write_game(game: GameData, words: Words, notes: tuple[str, ...]) -> str:
    document: dict[str, Any] = {"format": FORMAT, "format_version": VERSION}
    document |= {SIDES[side]: [*map(id_to_json, game.sides[side].ids)] for side in (0, 1)}
    document |= _weights_of(game) if game.terms is None else _terms_of(game)
    if game.quantities is not None:
        document |= {quantities.PLACES[side]: game.quantities_of(side).texts() for side in (0, 1)}
    if game.grid is not None:
        document["weight_grid"] = write_number(game.grid)
    if words != Words.of_market(None if game.terms is None else SIDES[game.terms.buyers]):
        document["words"] = [[words.of(side), words.all(side)] for side in (0, 1)]
    return json.dumps(document | ({"notes": list(notes)} if notes else {}))


def _weights_of(game: GameData) -> dict[str, Any]:
    if game.teams.is_dense:
        return {"weights": Numbers(game.teams.matrix.ravel(), game.unit).texts()}
    left, right, weights = game.teams.listed(_STAGE)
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


def _pairs_of(left: Array, right: Array) -> dict[str, list[int]]:
    return {"left": left.tolist(), "right": right.tolist()}


def is_saved_game(document: object) -> bool:
    return isinstance(document, dict) and document.get("format") == FORMAT


def read_saved_game(document: dict[str, Any], rules: Rules) -> tuple[building.Parts, Words, tuple[str, ...]]:
    if document.get("format_version") != VERSION:
        version = quote(document.get("format_version"))
        raise InvalidGame(f"its format version is {version}, and this release reads {VERSION}; upgrade Equicore")
    for key in sorted(document.keys() - _KEYS):
        raise InvalidGame(f"{quote(key)} is no part of a saved game")
    rules = Rules(exact=True, doubts=rules.doubts)
    sides = _agents(document, 0), _agents(document, 1)
    lots = quantities.read_quantities(sides, [document.get(place) for place in quantities.PLACES], rules)
    pairs = None if "pairs" not in document else (_positions(document, sides, 0), _positions(document, sides, 1))
    if pairs is not None and len(pairs[0]) != len(pairs[1]):
        raise InvalidGame("pairs: left and right must be equally long")
    count = len(sides[0]) * len(sides[1]) if pairs is None else len(pairs[0])
    if "buyers" in document:
        parts = _from_terms(document, sides, lots, pairs, count)
    else:
        locate = "weights[{}]".format
        weights = read_weights(_list(document, "weights", count), locate, rules, building.idle_cells(lots, pairs))
        weights = weights._replace(all_dropped=False)
        parts = (
            building.from_flat(weights, *sides)
            if pairs is None
            else building.from_indices(*sides, *pairs, weights, locate)
        )
    grid = read_exact(document["weight_grid"], "weight_grid") if "weight_grid" in document else None
    parts = parts._replace(weights=parts.weights._replace(grid=grid), quantities=lots)
    notes = tuple(map(str, _list(document, "notes"))) if "notes" in document else ()
    return parts, _words(document), notes


def _from_terms(
    document: dict[str, Any], agents: tuple[Agents, Agents], lots: Any, pairs: tuple[Array, Array] | None, count: int
) -> building.Parts:
    if document["buyers"] not in SIDES:
        raise InvalidGame(f"buyers: expected 'left' or 'right', not {quote(document['buyers'])}")
    buyers, cell_count = SIDES.index(document["buyers"]), len(agents[0]) * len(agents[1])
    cells = None if pairs is None else building.cells_of(*pairs, len(agents[1]))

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

    values, listed = table("value", buyers), None if cells is None else building.distinct(cells, cell_count)
    parts = from_tables(Sides(agents, buyers, lots, listed), values, table("cost", 1 - buyers))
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


def _agents(document: dict[str, Any], side: int) -> Agents:
    ids: list[Hashable] = [*map(id_from_json, _list(document, SIDES[side]))]
    is_numbered = all(type(agent) is int and agent == at for at, agent in enumerate(ids))
    return Agents.checked(None if is_numbered else ids, SIDES[side], len(ids))


def _positions(document: dict[str, Any], sides: tuple[Agents, Agents], side: int) -> Array:
    positions = _list(document["pairs"] if isinstance(document["pairs"], dict) else {}, SIDES[side])
    for at, position in enumerate(positions):
        if type(position) is not int or not 0 <= position < len(sides[side]):
            raise InvalidGame(f"pairs.{SIDES[side]}[{at}]: {quote(position)} is not the position of an agent")
    return np.array(positions, np.int32)


def _words(document: dict[str, Any]) -> Words:
    if "words" not in document:
        return Words.of_market(document.get("buyers"))
    words = _list(document, "words", 2)
    if not all(isinstance(each, list) and [*map(type, each)] == [str, str] for each in words):
        raise InvalidGame(f"words: expected each side's singular and plural, got {quote(words)}")
    return Words(words[0][0], words[1][0], (words[0][1], words[1][1]))

"""Bare weights in the shapes that `Game.from_matrix` and `Game.from_edges` take."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from equicore.inputs.keywords import read_keywords
from equicore.inputs.stated import Stated, StatedPairs, Weights
from equicore.inputs.storing import check_size
from equicore.model.agents import Agents, Ids
from equicore.model.rules import Locate, Rules
from equicore.reading.sheets.matrices import as_array, canonical_rows, is_sparse, name_cell
from equicore.reading.sheets.numbering import number_edges
from equicore.runtime.errors import InvalidGame, quote


def from_matrix(matrix: Any, left: Ids, right: Ids, keywords: Mapping[str, Any], rules: Rules) -> Stated:
    is_dense = type(matrix) is np.ndarray or not is_sparse(matrix)
    if is_dense and type(matrix) is not np.ndarray:
        matrix = as_array(matrix, right)
    if matrix.ndim != 2:
        raise InvalidGame(f"a matrix has two dimensions, not {matrix.ndim}")
    count, width = matrix.shape
    sides = Agents.checked(left, "left", count), Agents.checked(right, "right", width)
    check_size(count, width, matrix.size)
    units = read_keywords(keywords, sides, rules)
    if is_dense:
        return Stated(sides, units, None, Weights(matrix, lambda cell: name_cell(sides, *divmod(cell, width))))
    rows = canonical_rows(matrix)
    pairs = StatedPairs(rows.indices, start=rows.indptr.astype(np.int64))
    weights = Weights(rows.data, lambda entry: name_cell(sides, *(int(each[entry]) for each in pairs.ends)))
    return Stated(sides, units, pairs, weights)


def from_edges(
    edges: Any, left: Ids, right: Ids, keywords: Mapping[str, Any], rules: Rules, locate: Locate = "edge {}".format
) -> Stated:
    if isinstance(edges, np.ndarray):
        edges = edges.tolist()
    elif isinstance(edges, str | bytes | dict) or not isinstance(edges, Iterable):
        raise InvalidGame(f"edges: expected (left, right, weight) triples, got {quote(edges)}")
    sides, rows, columns, cells = number_edges(edges, left, right, locate)
    return Stated(sides, read_keywords(keywords, sides, rules), StatedPairs(columns, rows), Weights(cells, locate))

"""The Go, Java and Node examples, generated from the protos and run against a real server.

They download and build their packages, so they run only with `make test-install`.
"""

import shutil
from fractions import Fraction

import pytest

import equicore
from tests.support.tools import ROOT, need, run

pytestmark = [pytest.mark.install, pytest.mark.timeout(900)]

GAME = equicore.Game.from_edges([("ann", "loft", 1), ("ann", "barn", 6), ("bob", "barn", 6)])
STEPS = {
    "go": [["go", "generate"], ["go", "vet", "."], ["go", "run", "."]],
    "java": [
        ["mvn", "--batch-mode", "--quiet", "compile"],
        ["java", "-cp", "target/classes:target/lib/*", "example.Main"],
    ],
    "node": [["npm", "install", "--no-audit", "--no-fund"], ["npm", "run", "build"], ["npm", "start", "--silent"]],
}


def pythons_answers():
    solution = equicore.solve(GAME, "nucleolus")
    yield from (["role", name, f"ROLE_{role.upper()}"] for name, role in equicore.classify(GAME).left.items())
    yield from (["deal", *deal[:3], deal.left_gain, deal.right_gain] for deal in solution.trades)
    yield from (
        ["profit", name, profit, Fraction(repr(float(profit)))]
        for name, profit in (*solution.left.items(), *solution.right.items())
    )
    yield ["total", solution.worth]
    for event in equicore.stream_events(GAME):
        yield [
            "event",
            event.sequence,
            event.clock,
            *(["settled", len(event.components)] if event.kind == "settled" else []),
        ]
    yield ["refused", "game.teams[0].weight:", "'plenty'", "is", "not", "a", "number"]


@pytest.mark.parametrize("language", STEPS)
def test_the_example_gives_pythons_answers(language, server, tmp_path):
    need(language), need(STEPS[language][0][0]), need("buf")
    for folder in ("protos", f"clients/{language}"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("node_modules", "gen", "dist", "target")
        )
    *preparations, start = STEPS[language]
    for command in preparations:
        run(*command, cwd=tmp_path / "clients" / language)
    lines = run(*start, server.address, cwd=tmp_path / "clients" / language).splitlines()
    assert [[Fraction(word) if word[0].isdigit() else word for word in line.split()] for line in lines] == list(
        pythons_answers()
    )

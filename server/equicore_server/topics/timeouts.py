"""How long replicas and their database wait for each other, in seconds. Tests change them before a server starts."""

from dataclasses import dataclass


@dataclass
class Timeouts:
    beat: float = 1  # between a replica's signs of life, and between its rounds of upkeep
    dead: float = 5  # a replica that has given no sign for so long is taken for dead
    silence: float = 5  # each end gives up on a connection that holds it up for so long
    listeners_silence: float = 2  # less, so that its connection is replaced before the replica is taken for dead
    patience: float = 12  # for a whole operation, which may try a second connection


timeouts = Timeouts()

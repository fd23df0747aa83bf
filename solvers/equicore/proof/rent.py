"""Checks a division of a rent. Person i takes the room `taken[i]`, and `rents` are by room."""

from collections.abc import Sequence
from fractions import Fraction


def fault_in_rents(
    values: Sequence[Sequence[Fraction]], taken: Sequence[int], rents: Sequence[Fraction], total: Fraction
) -> str | None:
    """None if these are the maximin envy-free rents."""
    people = range(len(values))
    if sorted(taken) != list(people):
        return "not everyone has a room of their own"
    if sum(rents) != total:
        return "the rents do not add up to the total"
    gains = [values[person][taken[person]] - rents[taken[person]] for person in people]
    if any(values[person][room] - rents[room] > gains[person] for person in people for room in taken):
        return "someone would rather have another room"
    # If a rent falls, so must that of everyone who likes that room as well as their own. The least gain can rise
    # only if this leaves some rent free to rise.
    least = min(gains)
    falling = [person for person in people if gains[person] == least]
    free = set(people).difference(falling)
    while falling:
        room = taken[falling.pop()]
        following = [person for person in free if values[person][room] - rents[room] == gains[person]]
        free.difference_update(following)
        falling += following
    return "the least gain could be greater" if free else None

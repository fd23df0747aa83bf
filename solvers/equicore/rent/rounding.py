"""Rounds rents to a unit and keeps their total, by largest remainders.

Two rents then move apart by at most one unit, so nobody envies by more. Some envy may be unavoidable: two people
with the same values for two rooms alike cannot share an odd number of cents.
"""

from collections.abc import Sequence
from fractions import Fraction


def round_rents(
    values: Sequence[Sequence[Fraction]], taken: Sequence[int], rents: Sequence[Fraction], unit: Fraction
) -> list[Fraction]:
    """`rents` are by room, and add up to a multiple of `unit`."""
    remainders = [rent % unit for rent in rents]
    count = sum(remainders) // unit
    if count == 0:
        return list(rents)
    cutoff = sorted(remainders, reverse=True)[count - 1]
    raised = {room for room, remainder in enumerate(remainders) if remainder > cutoff}
    tied = [room for room, remainder in enumerate(remainders) if remainder == cutoff]
    # Equal remainders are the rule when values are whole. Raising whole circles among them starts no envy.
    circles = _rising_together(values, taken, rents, tied)
    for circle in [*sorted(circles, key=len, reverse=True), *({room} for room in tied)]:
        if len(raised | circle) <= count:
            raised |= circle
    return [rent - remainders[room] + (unit if room in raised else 0) for room, rent in enumerate(rents)]


def _rising_together(
    values: Sequence[Sequence[Fraction]], taken: Sequence[int], rents: Sequence[Fraction], rooms: Sequence[int]
) -> list[set[int]]:
    """For each of `rooms`, those that its tenant likes just as well, those that theirs do, and so on."""
    tenant_values = dict(zip(taken, values, strict=True))
    circles = {}
    for own in rooms:
        row = tenant_values[own]
        gain = row[own] - rents[own]
        circles[own] = {room for room in rooms if row[room] - rents[room] == gain}
    for through in rooms:
        for circle in circles.values():
            if through in circle:
                circle |= circles[through]
    return list(circles.values())

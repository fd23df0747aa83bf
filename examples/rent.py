"""Divides a flat's rent so that nobody envies another's room, and the worst-off tenant gains as much as possible."""

from fractions import Fraction

import equicore


def divide_rent(values: dict[str, dict[str, int]], rent: int) -> dict[str, tuple[str, Fraction]]:
    """Each tenant's room and share, given what each room is worth to each of as many tenants."""
    # The extra 1 makes every pair a team, so that even a room worth 0 is taken.
    game = equicore.Game.from_edges(
        (tenant, room, value + 1) for tenant, rooms in values.items() for room, value in rooms.items()
    )
    # With the rooms paid all they can get, no tenant gains more over the others than envy requires.
    solution = equicore.solve(game, "right-optimal")
    prices = {room: solution.right[room] for room in game.right}
    # Moving every price alike keeps everyone free of envy, and meets the rent.
    shift = (rent - sum(prices.values())) / len(prices)
    return {tenant: (room, prices[room] + shift) for tenant, room in solution.matching}


if __name__ == "__main__":
    FLAT = {
        "Ines": {"attic": 700, "garden room": 950, "box room": 450},
        "Joss": {"attic": 820, "garden room": 880, "box room": 400},
        "Kemi": {"attic": 640, "garden room": 900, "box room": 560},
    }
    for tenant, (room, share) in divide_rent(FLAT, rent=2100).items():
        print(f"{tenant} takes the {room} for {float(share):.2f}")

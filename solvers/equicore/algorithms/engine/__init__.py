"""The clock-driven primal-dual engine of Vazirani's "Fair Core Imputations for the Assignment Game".

Glossary
    component   A fundamental component. It has one degree of freedom, its *shift*: its left profits are
                the matching's base plus the shift, and its right profits those minus it.
    direction   +1 (clockwise: left gains) or −1. A *course* is a component together with a direction.
    arc         A subpar team between two components. It bounds the difference of their shifts.
    push        A bound that moves with the clock and drives a component in one direction.
    wall        A fixed bound: a floor or ceiling on profits, or a team with an agent whose profit is fixed.
    time        The clock Ω, negated when it falls, so that time always rises.
    tree        A root that its push has caught, with the components that it drags along tight arcs.

Departures from the paper
    1. Profits have a floor, without which leximax can drive one below zero.
    2. A tight team between two active components stops them only if they turn against each other.
    3. A sweep that ends at its first settlement counts the frozen essential profits as settled.

With whole weights, every time at which two moving things meet is a multiple of 1/2, so the engine works
on an even scale and never leaves the integers.
"""

# Streams resume by running again, on any server. Raise this whenever a request's events change.
EVENTS_VERSION = "2"

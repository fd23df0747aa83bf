"""Thresholds that choose between a plain path and a fast one. None of them changes a profit.

Tests lower them so that small games reach every path.
"""

from dataclasses import dataclass


@dataclass
class Tuning:
    # Steps that a kernel takes between checkpoints: a few milliseconds either way.
    compiled_budget: int = 500_000
    interpreted_budget: int = 4_000
    # Teams that a process handles uncompiled before it pays to load, or to compile, the kernels.
    teams_before_loading: int = 10_000
    teams_before_compiling: int = 100_000
    # A game with more cells than this for each team is stored sparse, however it was given. That changes events.
    cells_per_team: float = 8
    # Teams that each agent of a dense game keeps at hand, at most, for the matching and for the clock. Below 16.
    shortlist: int = 10
    # Cells of a dense game that make it worth bidding before the paths.
    cells_before_bids: int = 1_024
    # Cells of a dense game that make it worth handing the shortlists on to the classification and the clock.
    cells_before_best_teams: int = 10_000
    # Dense games of at most this many cells show a concept all of the core's arcs from the start.
    few_cells: int = 1_024
    # Scales the steps that shortest paths get before the auction takes over.
    path_budget: int = 2
    # Teams that the network simplex looks through, at least, before it pivots on the best: sparse, and dense.
    # They also decide which of several best matchings it finds, so a change would alter deals and events.
    sparse_block: int = 100
    dense_block: int = 500
    # Deals that make a node of a sparse network a hub, whose moves then touch no price below it.
    hub_deals: int = 500
    # Steps for each team and agent that it gets before shortest paths are tried. That changes deals and events too.
    simplex_budget: int = 100
    # It goes on in Python integers once a potential passes this. One more pivot cannot overflow 64 bits.
    simplex_potential_limit: int = 1 << 60
    # Sparse games with this many teams are renumbered for locality, in patches of this many agents.
    teams_before_renumbering: int = 200_000
    patch: int = 4_096
    # Detours for each agent that one trade gets by the quick search, before it takes only shortest ones.
    quick_detours: int = 4
    # Passes over the arcs that an untraced sweep gets before it restarts from a centred split.
    sweep_budget: int = 6
    # Tight teams for each agent that a proof tries before it lists them all.
    proof_sample: int = 16
    # Cells of a text file that make it worth importing Arrow.
    cells_before_arrow: int = 20_000
    # Rows of the engine's log that make the first batch of events.
    event_batch: int = 512


tuning = Tuning()

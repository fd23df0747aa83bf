"""How the tokens' topic prefixes share a limit.

Half of it is divided equally, and each prefix's part is kept free for it. The other half goes to whoever asks first.
Tokens that are not confined have the prefix "".
"""

from collections.abc import Mapping


class Shares:
    def __init__(self, prefixes: frozenset[str] = frozenset({""})) -> None:
        self.prefixes = prefixes  # replaced whole when the tokens change

    def guaranteed(self, limit: int) -> int:
        return max(limit // (2 * len(self.prefixes)), 1)

    def room(self, limit: int, held: Mapping[str, int], prefix: str) -> int:
        """How much more a prefix may take, given what each holds. It is negative if the prefix holds too much."""
        prefixes, free = self.prefixes, limit - sum(held.values())
        others = len(prefixes) - 1 if prefix in prefixes else len(prefixes)
        if not others:
            return free
        share = self.guaranteed(limit)
        used_by_others = sum(min(held[each], share) for each in held if each != prefix and each in prefixes)
        kept_for_others = min(others * share - used_by_others, limit // 2)
        left_of_own_share = share - held.get(prefix, 0)
        return max(free - kept_for_others, min(free, left_of_own_share))

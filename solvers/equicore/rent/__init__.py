"""Divides a rent among as many people as there are rooms.

A person's *gain* is their value for their room minus its rent. Rents are *envy-free* when nobody would gain more in
another room at its rent. Of those that add up to the total, the *maximin* ones make the least gain greatest.

Envy bounds only the differences between gains. So among the envy-free gains that are not negative, one list is least
for everybody at once: the people's profits in the right-optimal split. Any envy-free gains whose least is t are at or
above that list plus t. Their sum is fixed by the total, so t is greatest when they equal it. The maximin rents are
therefore unique, and so leximin too.
"""

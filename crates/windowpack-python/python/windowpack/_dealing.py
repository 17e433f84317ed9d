"""Rearranging an epoch's packs: for other companions, and for steps of even cost."""

import numpy as np
from numpy.typing import NDArray

from ._packs import Amounts, Deal, Rules, bounds_of

# In each round, every pack offers this many random subsets of its samples.
_ROUNDS, _OFFERS = 12, 16


def exchanged(
    deal: Deal,
    sizes: NDArray[np.int64],
    amounts: Amounts,
    rules: Rules,
    random: np.random.Generator,
) -> Deal:
    """As many packs, after pairs of them have traded samples wherever both still fit.

    Nearly full packs can only trade subsets of nearly equal size. Sorting all offers by size makes
    such subsets neighbours.
    """
    count = len(deal.bounds) - 1
    for _ in range(_ROUNDS if count > 1 else 0):
        own, starts, items = sizes[deal.members], deal.bounds[:-1], np.diff(deal.bounds)
        room = rules.longest // rules.step - np.add.reduceat(own, starts)
        is_offered = random.integers(0, 2, (_OFFERS, len(own)), dtype=np.bool_)
        # Offer number `i` is subset `i // count` of pack `i % count`.
        loads = np.concatenate([np.add.reduceat(own * row, starts) for row in is_offered])
        counts = np.add.reduceat(is_offered, starts, axis=1, dtype=np.int64).ravel()
        offers = random.permutation(
            np.flatnonzero((counts > 0) & (counts < np.tile(items, _OFFERS)))
        )
        offers = offers[np.argsort(loads[offers], kind="stable")]
        small, large = offers[:-1], offers[1:]
        fits = (small % count != large % count) & (
            loads[large] - loads[small] <= room[small % count]
        )
        limited = [(counts, (rules.max_items or len(own)) - items)]
        for amount, budget in zip(amounts, rules.budgets.values(), strict=True):
            taken = amount[deal.members]
            offered = np.add.reduceat(taken * is_offered, starts, axis=1).ravel()
            limited.append((offered, budget - np.add.reduceat(taken, starts)))
        for offered, left in limited:
            more = offered[large] - offered[small]
            fits &= (more <= left[small % count]) & (-more <= left[large % count])
        trades = random.permutation(np.stack([small[fits], large[fits]], axis=1))

        # A pack makes only the first of its trades, and only if that is the other's first too.
        first = np.full(count, len(trades))
        np.minimum.at(first, trades % count, np.arange(len(trades))[:, np.newaxis])
        trades = trades[
            (first[trades % count] == np.arange(len(trades))[:, np.newaxis]).all(axis=1)
        ]
        subset, partner = np.zeros(count, dtype=np.int64), np.arange(count)
        subset[trades % count], partner[trades % count] = trades // count, trades[:, ::-1] % count
        packs = np.repeat(np.arange(count), items)
        packs = np.where(is_offered[subset[packs], np.arange(len(own))], partner[packs], packs)
        deal = Deal(deal.members[np.argsort(packs, kind="stable")], bounds_of(np.bincount(packs)))
    return deal


def in_even_steps(deal: Deal, sizes: NDArray[np.int64], world_size: int) -> Deal:
    """The same packs, with those of like attention cost in one step.

    The steps, and the packs within each, keep the order of `deal`. So they are shuffled if it is.
    """
    costs = np.add.reduceat(sizes[deal.members].astype(np.float64) ** 2, deal.bounds[:-1])
    steps = np.sort(np.argsort(costs, kind="stable").reshape(-1, world_size), axis=1)
    return deal.in_order(steps[np.argsort(steps[:, 0])].ravel())

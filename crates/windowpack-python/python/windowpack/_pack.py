"""The entry point."""

import warnings
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal

from . import _native
from ._arguments import optional_text, seconds, text, whole
from ._bins import BinLike, to_bin_rows
from ._columns import Number, Values, locate
from ._packing import Packing
from ._problem import Problem, to_rows


def pack(
    sizes: Values | Iterable[Number | str] | Mapping[Any, Number | str],
    capacity: Number | str | None = None,
    max_items: int | None = None,
    *,
    bins: Iterable[BinLike] | None = None,
    penalties: Values | Mapping[Any, Number | None] | Number | None = None,
    counts: Values | Mapping[Any, int] | None = None,
    groups: Values | Iterable[Hashable] | Mapping[Any, Hashable] | None = None,
    bin_cost: Number | str = 1,
    kerf: Number | str = 0,
    round_up: Number | str | None = None,
    keep_offcuts: Number | str | None = None,
    size_unit: str | None = None,
    oversize: Literal["error", "own-bin", "skip"] = "error",
    method: Literal["auto", "scheme", "greedy"] = "auto",
    epsilon: Number | str = "1/5",
    time_limit: float | None = None,
    work_limit: int | None = None,
    gap: Number | str = 0,
    threads: int | None = None,
    seed: int = 0,
    lp_engine: Literal["auto", "highs"] = "auto",
) -> Packing:
    """Packs items into bins at the least cost: that of the bins, plus rejected penalties.

    Args:
        sizes: A list, a dict of name to size, a NumPy array, or a pandas or Arrow column. A float
            means its shortest decimal, so 0.1 + 0.2 fits in 0.3. A string has a unit, as in "90s".
        capacity: The capacity of a bin; as a string it may have a unit, as in "6m" or "4.7GB".
        max_items: The most items in a bin.
        bins: In place of `capacity`, the kinds of bin: each a `Bin`, a tuple or dict of its fields,
            a capacity, or a string such as "3x4200mm@9.50". A table with those columns serves too.
        penalties: The cost of leaving each item out, or one for all. None or NaN: must be packed.
        counts: The number of copies of each item.
        groups: A label for each item. Items of different groups never share a bin.
        bin_cost: The cost of a bin, in the money of the penalties.
        kerf: The space lost between two pieces.
        round_up: Each size counts as the next multiple of this.
        keep_offcuts: Remainders this long are reported, and the waste is gathered into them.
        size_unit: The unit of sizes that have none, such as "mm" or "KiB".
        oversize: What to do with an item that is larger than a bin and has no penalty.
        method: "auto" for the fewest bins, "greedy" for heuristics alone, or "scheme" for Epstein
            and Levin's guarantee.
        epsilon: The precision of the scheme, 1/N.
        time_limit: Seconds; math.inf for none. Default: 10, but none for "scheme" or a work limit.
        work_limit: A repeatable limit in place of the clock; 10**9 takes about a second.
        gap: Stop once the bound is this near to the cost, as 0.001 or "0.1%".
        threads: The most threads. The result does not depend on it.
        seed: Seeds the random choices.
        lp_engine: "highs" solves every linear program with HiGHS.

    Raises:
        ValueError, TypeError: For bad input, naming the index and the value.

    Warns:
        UserWarning: Where a unit or the meaning of a comma was guessed.
        RuntimeWarning: Where the bins do not hold all items. See `Packing.unplaced`.
    """
    if (capacity is None) == (bins is None):
        raise (TypeError if bins is None else ValueError)("pass either capacity or bins")
    if bins is not None and bin_cost != 1:
        raise ValueError("bin_cost cannot go with bins; give each kind of bin its own cost")
    settings = {
        "method": text("method", method),
        "epsilon": text("epsilon", epsilon),
        "gap": text("gap", gap),
        "time_limit": None if time_limit is None else seconds(time_limit),
        "work_limit": None if work_limit is None else whole("work_limit", work_limit),
        "threads": 0 if threads is None else whole("threads", threads),
        "seed": whole("seed", seed),
        "lp_engine": text("lp_engine", lp_engine),
    }
    rows = to_rows(sizes, counts, penalties, groups)
    items = rows.items
    group_names = dict(zip(items.labels or (), rows.groups or (), strict=True))
    problem = Problem(
        sizes=rows.sizes,
        counts=rows.counts,
        penalties=rows.penalties,
        groups=rows.groups,
        capacity=optional_text("capacity", capacity),
        max_items=None if max_items is None else whole("max_items", max_items, least=1),
        bin_cost=text("bin_cost", bin_cost),
        kerf=text("kerf", kerf),
        round_up=optional_text("round_up", round_up),
        size_unit=optional_text("size_unit", size_unit),
        oversize=text("oversize", oversize),
        bins=None if bins is None else to_bin_rows(bins, group_names),
        keep_offcuts=optional_text("keep_offcuts", keep_offcuts),
    )
    try:
        plan = _native.solve(problem, settings)
    except _native.BadRow as error:
        row, column, fault = error.args
        raise ValueError(f"{locate(column, items.first_of(row), items.names)} is {fault}") from None
    for guess in plan.guesses:
        warnings.warn(guess, UserWarning, stacklevel=2)
    if plan.warning:
        warnings.warn(plan.warning, RuntimeWarning, stacklevel=2)
    return Packing(problem, items, plan)

"""The entry points."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from . import _native
from ._arguments import optional_count, optional_text, seconds, text, whole
from ._bins import BinLike, to_bin_rows, to_bins
from ._columns import Number, Values, locate, unwrap
from ._earlier import with_earlier
from ._packing import Packing
from ._placement import Labels, numbered
from ._problem import Items, Problem, Rows, to_rows
from ._resources import Capacity, capacity_text


def pack(
    sizes: Values | Iterable[Any] | Mapping[Any, Any],
    capacity: Capacity | None = None,
    max_items: int | None = None,
    *,
    bins: Iterable[BinLike] | None = None,
    penalties: Values | Mapping[Any, Number | None] | Number | None = None,
    counts: Values | Mapping[Any, int] | None = None,
    groups: Labels | None = None,
    together: Labels | None = None,
    apart: Labels | None = None,
    conflicts: Iterable[Iterable[Any]] | None = None,
    needs: Mapping[str, Labels] | None = None,
    max_labels: Mapping[str, tuple[Labels, int]] | None = None,
    max_per_label: Mapping[str, tuple[Labels, int]] | None = None,
    reserve: Capacity | None = None,
    pins: Values | Mapping[Any, int | str | None] | None = None,
    from_: Packing | Values | Mapping[Any, Any] | str | PathLike[str] | None = None,
    frozen: Iterable[int | str] | str | None = None,
    max_moves: int | None = None,
    exact_labels: bool = False,
    balance: bool = False,
    bin_multiple: int | None = None,
    bin_cost: Number | str = 1,
    kerf: Number | str = 0,
    trim: Number | str | None = None,
    few_patterns: bool = False,
    round_up: Number | str | None = None,
    keep_offcuts: Number | str | None = None,
    size_unit: str | None = None,
    oversize: Literal["error", "own-bin", "skip"] = "error",
    method: Literal["auto", "scheme", "greedy"] = "auto",
    epsilon: Number | str | None = None,
    time_limit: float | None = None,
    work_limit: int | None = None,
    gap: Number | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    lp_engine: Literal["auto", "highs"] = "auto",
    proof: bool | str | PathLike[str] | None = None,
) -> Packing:
    """Packs items into bins at the least cost: that of the bins, plus rejected penalties.

    Args:
        sizes: A list, a dict of name to size, a NumPy array, or a pandas or Arrow column. A float
            means its shortest decimal, so 0.1 + 0.2 fits in 0.3. A string has a unit, as in "90s".
            With several resources: a DataFrame, a dict of columns, or a row for each item.
        capacity: The capacity of a bin; as a string it may have a unit, as in "6m" or "4.7GB".
            For several resources a dict, as in {"cpu": 8, "memory": "32GiB"}, or a list.
        max_items: The most items in a bin.
        bins: In place of `capacity`, the kinds of bin: each a `Bin`, a tuple or dict of its fields,
            a capacity, or a string such as "3x4200mm@9.50". A table with those columns serves too.
        penalties: The cost of leaving each item out, or one for all. None or NaN: must be packed.
        counts: The number of copies of each item.
        groups: A label for each item. Items of different groups never share a bin. A table, or a
            dict or list of columns, gives each item a tuple as its label.
        together: A label for each item, or None. Those with one label share a bin, with all their
            copies, or are left out as a whole. A dict may give just some items a label.
        apart: Likewise. No two items with one label share a bin, and nor do two copies.
        conflicts: Pairs of items that may not share a bin, by their indices or their names.
        needs: By a name such as "gpu", what each item needs: a value, a list of which any will do,
            or None. An item goes only into a kind of bin that `offers` it under that name.
        max_labels: By a name, the items' labels and the most different ones in a bin, as in
            {"customer": (customers, 3)}.
        max_per_label: Likewise, with the most items in a bin that have any one label.
        reserve: What is taken off every bin that is used, written like a capacity.
        pins: With `bins`, the name or the index of the kind that each item must go to, or None.
        from_: An earlier plan to stay near: a `Packing`, the path of a table of names and bins,
            such a table, a dict from each item to its bin, an `assignment`, or `bins`.
        frozen: Its bins that stay exactly as they are, as a list or as "0-4,9".
        max_moves: The most pieces that may change bins.
        balance: Among the fewest bins, make the largest load of each group as small as possible.
        bin_multiple: The number of bins is a multiple of this, and none is empty.
        exact_labels: Compare groups and labels as they are written, so that "Pod" and "pod" differ.
        bin_cost: The cost of a bin, in the money of the penalties.
        kerf: The space lost between two pieces.
        trim: The length lost at each end of a new bar, and not of an offcut.
        few_patterns: Keep the cost, and look for the fewest distinct patterns.
        round_up: Each size counts as the next multiple of this.
        keep_offcuts: Remainders this long are reported, and the waste is gathered into them.
        size_unit: The unit of sizes that have none, such as "mm" or "KiB".
        oversize: What to do with an item that is larger than a bin and has no penalty.
        method: "auto" for the fewest bins, "greedy" for heuristics alone, or "scheme" for Epstein
            and Levin's guarantee.
        epsilon: The precision of the scheme, 1/N. Default: 1/5.
        time_limit: Seconds; math.inf for none. Default: 10, but none for "scheme" or a work limit.
        work_limit: A repeatable limit in place of the clock; 10**9 takes about a second.
        gap: Stop once the bound is this near to the cost, as 0.001 or "0.1%". With `from_`, the
            share of the cost that may be paid for fewer moves.
        threads: The most threads. The result does not depend on it.
        seed: Seeds the random choices.
        lp_engine: "highs" solves every linear program with HiGHS.
        proof: True keeps the search's proof, so that `Packing.check` confirms the whole bound. A
            path also writes it to that file.

    Raises:
        ValueError, TypeError: For bad input, naming the index and the value.

    Warns:
        UserWarning: Where a unit or the meaning of a comma was guessed.
        RuntimeWarning: Where the bins do not hold all items. See `Packing.unplaced`.
            Also where the scheme was stopped. See `Packing.is_fallback`.
    """
    if (capacity is None) == (bins is None):
        raise (TypeError if bins is None else ValueError)("pass either capacity or bins")
    if bins is not None and bin_cost != 1:
        raise ValueError("bin_cost cannot go with bins; give each kind of bin its own cost")
    kinds = None if bins is None else to_bins(bins, [] if needs is None else list(needs))
    limit = None if capacity is None else capacity_text("capacity", capacity)
    resources = _native.resources_of([str(it.capacity) for it in kinds] if kinds else [limit or ""])
    rows = to_rows(
        sizes,
        resources,
        counts,
        penalties,
        groups,
        from_ is None,
        pins=pins if pins is None else numbered(pins, [it.name for it in kinds or []], "bins"),
        together=together,
        apart=apart,
        conflicts=conflicts,
        needs=needs,
        max_labels=max_labels,
        max_per_label=max_per_label,
    )
    group_names = dict(zip(rows.items.labels or (), rows.groups or (), strict=True))
    problem = replace(
        _problem(rows, resources, limit, max_items, kerf, round_up, size_unit, oversize),
        bin_cost=text("bin_cost", bin_cost),
        bins=None if kinds is None else to_bin_rows(kinds, group_names),
        keep_offcuts=optional_text("keep_offcuts", keep_offcuts),
        trim=optional_text("trim", trim),
        reserve=None if reserve is None else capacity_text("reserve", reserve),
        balance=bool(balance),
        exact_labels=bool(exact_labels),
        bin_multiple=optional_count("bin_multiple", bin_multiple),
    )
    problem = with_earlier(problem, rows.items, from_, frozen, max_moves)
    limits = _settings(method, time_limit, work_limit, gap, threads, seed, lp_engine)
    own = {"epsilon": optional_text("epsilon", epsilon), "few_patterns": bool(few_patterns)}
    return _solve(problem, rows, limits | own, proof)


def balance(
    sizes: Values | Iterable[Any] | Mapping[Any, Any],
    bin_count: int | None = None,
    max_items: int | None = None,
    *,
    capacity: Capacity | None = None,
    counts: Values | Mapping[Any, int] | None = None,
    together: Labels | None = None,
    apart: Labels | None = None,
    conflicts: Iterable[Iterable[Any]] | None = None,
    max_labels: Mapping[str, tuple[Labels, int]] | None = None,
    max_per_label: Mapping[str, tuple[Labels, int]] | None = None,
    reserve: Capacity | None = None,
    exact_labels: bool = False,
    pins: Values | Mapping[Any, int | str | None] | None = None,
    speeds: Values | None = None,
    workers: Iterable[str] | None = None,
    from_: Packing | Values | Mapping[Any, Any] | str | PathLike[str] | None = None,
    frozen: Iterable[int | str] | str | None = None,
    max_moves: int | None = None,
    kerf: Number | str = 0,
    trim: Number | str | None = None,
    round_up: Number | str | None = None,
    size_unit: str | None = None,
    oversize: Literal["error", "skip"] = "error",
    method: Literal["auto", "greedy"] = "auto",
    time_limit: float | None = None,
    work_limit: int | None = None,
    gap: Number | str | None = None,
    threads: int | None = None,
    seed: int = 0,
    lp_engine: Literal["auto", "highs"] = "auto",
    proof: bool | str | PathLike[str] | None = None,
) -> Packing:
    """Splits items over `bin_count` bins so that the largest load is as small as possible.

    That load is the result's `cost`. The other loads are levelled too, and no bin is empty while
    there are items enough. `capacity` caps the loads, and the other arguments are those of `pack`.
    With a capacity for each of several resources, a load is the fullest share of any of them.

    `pins` gives each item its bin, counted from 0, or None. `speeds` has a number for each bin, and
    may stand in for `bin_count`. The cost is then the largest load divided by its bin's speed. With
    either of them, any bin may stay empty. `workers` has a name for each bin, and may stand in for
    `bin_count` too. Reports then go by those names, and so may `pins`.

    By default, sizes of more than seven digits stop at a gap of 0.01%. Processes that must each
    find the same split should pass a `work_limit`, so that the clock decides nothing.
    """
    limit = None if capacity is None else capacity_text("capacity", capacity)
    resources = _native.resources_of([limit or ""])
    ties = {"together": together, "apart": apart, "conflicts": conflicts}
    limits = {"max_labels": max_labels, "max_per_label": max_per_label}
    names = None if workers is None else [str(it) for it in unwrap(workers, "workers", "labels")]
    pins = pins if pins is None or names is None else numbered(pins, names, "workers")
    rules = {**ties, **limits, "pins": pins, "speeds": speeds}
    rows = to_rows(sizes, resources, counts, None, None, from_ is None, **rules)
    if bin_count is None and rows.rules and rows.rules["speeds"] is not None:
        bin_count = len(rows.rules["speeds"])
    elif bin_count is None and names:
        bin_count = len(names)
    elif bin_count is None:
        raise TypeError("pass bin_count or speeds")
    problem = _problem(rows, resources, limit, max_items, kerf, round_up, size_unit, oversize)
    bin_count = whole("bin_count", bin_count, least=1)
    problem = replace(
        problem,
        bin_count=bin_count,
        workers=names,
        reserve=None if reserve is None else capacity_text("reserve", reserve),
        trim=optional_text("trim", trim),
        exact_labels=bool(exact_labels),
    )
    problem = with_earlier(problem, rows.items, from_, frozen, max_moves)
    settings = _settings(method, time_limit, work_limit, gap, threads, seed, lp_engine)
    return _solve(problem, rows, settings, proof)


def _problem(
    rows: Rows,
    resources: list[str],
    capacity: str | None,
    max_items: object,
    kerf: object,
    round_up: object,
    size_unit: object,
    oversize: object,
) -> Problem:
    if len(resources) > 1 and size_unit is not None:
        raise ValueError("size_unit cannot go with several resources; put each unit in its header")
    return Problem(
        sizes=rows.sizes[0],
        more_sizes=rows.sizes[1:],
        resources=resources,
        headers=rows.headers,
        counts=rows.counts,
        penalties=rows.penalties,
        groups=rows.groups,
        rules=rows.rules,
        label_rules=rows.label_rules,
        capacity=capacity,
        max_items=optional_count("max_items", max_items),
        bin_cost="1",
        kerf=text("kerf", kerf),
        round_up=optional_text("round_up", round_up),
        size_unit=optional_text("size_unit", size_unit),
        oversize=text("oversize", oversize),
    )


def _settings(
    method: object,
    time_limit: object,
    work_limit: object,
    gap: object,
    threads: object,
    seed: object,
    lp_engine: object,
) -> dict[str, object]:
    return {
        "method": text("method", method),
        "epsilon": None,
        "gap": optional_text("gap", gap),
        "time_limit": None if time_limit is None else seconds(time_limit),
        "work_limit": None if work_limit is None else whole("work_limit", work_limit),
        "threads": 0 if threads is None else whole("threads", threads),
        "seed": whole("seed", seed),
        "lp_engine": text("lp_engine", lp_engine),
    }


def _proof_path(proof: object) -> Path | None:
    """It is tried before solving, so that a bad path wastes no run."""
    if proof is None or isinstance(proof, bool):
        return None
    if not isinstance(proof, str | PathLike):
        raise TypeError(f"proof is {proof!r}, which is neither True, False nor a path")
    path = Path(proof)
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"proof is {str(proof)!r}, which is not a file in a folder that exists")
    return path


def _worded(part: str | tuple[str, int, bool], items: Items) -> str:
    """A part of a refusal: words, or a row, which gets the name that the caller has for it."""
    if isinstance(part, str):
        return part
    label, row, wants_index = part
    index = items.first_of(row)
    return locate(label, index, items.names) if wants_index else f"{label}[{items.key(index)!r}]"


def _solve(problem: Problem, rows: Rows, settings: Mapping[str, object], proof: object) -> Packing:
    items, path = rows.items, _proof_path(proof)
    try:
        plan = _native.solve(problem, {**settings, "proof": bool(proof)})
    except _native.BadRow as error:
        row, column, fault = error.args
        raise ValueError(f"{locate(column, items.first_of(row), items.names)} is {fault}") from None
    except _native.Refusal as error:
        raise ValueError("".join(_worded(part, items) for part in error.args[0])) from None
    if path:
        path.write_bytes(plan.store_proof() or b"")
    for guess in plan.guesses:
        warnings.warn(guess, UserWarning, stacklevel=3)
    if plan.warning:
        warnings.warn(plan.warning, RuntimeWarning, stacklevel=3)
    return Packing(problem, items, plan)

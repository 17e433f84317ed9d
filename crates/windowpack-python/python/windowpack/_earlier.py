"""An earlier plan in any of its forms, as the table that the native module reads."""

import csv
import io
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ._arguments import whole
from ._columns import columns_of, is_missing, is_number, unwrap
from ._packing import Packing
from ._problem import Items, Problem
from ._resources import is_listed


def _as_csv(rows: Iterable[Iterable[object]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows([("" if is_missing(it) else it for it in row) for row in rows])
    return out.getvalue().encode()


def _of_packing(packing: Packing) -> bytes:
    """Equal items of a plain list were solved as one row, and each gets its own index back."""
    items, table = packing._items, packing._csv()
    if items.rows is None:
        return table
    header, *rows = csv.reader(io.StringIO(table.decode()))
    members = defaultdict[tuple[str, str], list[int]](list)
    for index, (number, row) in enumerate(zip(packing.assignment, items.rows, strict=True)):
        members["" if number < 0 else str(number), str(row)].append(index)
    count = header.index("count")
    each = (
        [row[0], index, *row[2:count], 1, *row[count + 1 :]]
        for row in rows
        for index in members[row[0], row[1]]
    )
    return _as_csv([header, *each])


def _of_values(earlier: Any, items: Items, length: int) -> bytes:
    """A table, a dict from each item to its bins, a bin for each item, or the items of each bin."""
    is_table = not isinstance(earlier, Mapping) or ("bin" in earlier and is_listed(earlier["bin"]))
    if is_table and (columns := columns_of(earlier, "from_")):
        return _as_csv([list(columns), *zip(*columns.values(), strict=True)])
    # A Series with names as its index may be in any order.
    if hasattr(earlier, "to_dict") and not all(map(is_number, getattr(earlier, "index", []))):
        return _as_csv([("name", "bin"), *earlier.items()])
    if not isinstance(earlier, Mapping):
        listed = unwrap(earlier, "from_", "bins")
        if all(map(is_listed, listed)):
            each = ((key, number) for number, keys in enumerate(listed) for key in keys)
            return _as_csv([("name", "bin"), *each])
        if len(listed) > length or any(map(is_listed, listed)):
            raise ValueError("from_ as a list takes one bin for each of the first items")
        earlier = {items.key(index): bins for index, bins in enumerate(listed)}
    each = ((key, it) for key, own in earlier.items() for it in (own if is_listed(own) else [own]))
    return _as_csv([("name", "bin"), *each])


def with_earlier(
    problem: Problem, items: Items, earlier: Any, frozen: Any, max_moves: object
) -> Problem:
    if earlier is None and frozen is None and max_moves is None:
        return problem
    if earlier is None:
        raise ValueError("frozen and max_moves are about an earlier plan; pass it as from_")
    length, source = len(problem.sizes), "from_"
    # A table that windowpack wrote tells items without names by their sizes.
    names = [] if items.names is None else list(map(str, items.names))
    if isinstance(earlier, Packing):
        table = _of_packing(earlier)
    elif isinstance(earlier, str | os.PathLike):
        source, table = os.fspath(earlier), Path(earlier).read_bytes()
    else:
        table, names = _of_values(earlier, items, length), names or list(map(str, range(length)))
    if frozen is not None and not isinstance(frozen, str):
        frozen = ",".join(map(str, frozen if isinstance(frozen, Iterable) else [frozen]))
    most = None if max_moves is None else whole("max_moves", max_moves)
    return replace(problem, earlier=(source, table, names), frozen=frozen or None, max_moves=most)

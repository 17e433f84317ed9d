"""Runs a peer on one manifest row: peer.py ROW_AS_JSON TIME_LIMIT.

It prints the cost, whether that is proved, and the seconds. Starting Python, importing the peer and
reading the file are not timed.
"""

import csv
import importlib
import json
import math
import os
import sys
import time
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

Answer = tuple[float | None, bool]


@dataclass
class Instance:
    capacity: int
    max_items: int | None
    counts: Counter[tuple[int, Fraction | None]]


def read(row: dict[str, Any]) -> Instance:
    path = Path(row["file"])
    counts: Counter[tuple[int, Fraction | None]] = Counter()
    if row["options"]:
        sys.exit("the peers are given a capacity and a count limit only")
    if path.suffix != ".csv":
        _, capacity, *sizes = map(int, path.read_text().split())
        counts.update((size, None) for size in sizes)
        return Instance(capacity, row["max_items"], counts)
    with path.open() as file:
        for item in csv.DictReader(file):
            penalty = Fraction(item["penalty"]) if item.get("penalty") else None
            counts[int(item["size"]), penalty] += int(item.get("count", 1))
    return Instance(int(row["capacity"]), row["max_items"], counts)


def packingsolver(solver: Any, instance: Instance, time_limit: float) -> Answer:
    builder = solver.InstanceBuilder()
    builder.set_objective(solver.Objective.BinPacking)
    bins = instance.counts.total()
    builder.add_bin_type(instance.capacity, copies=bins, maximum_weight=instance.max_items)
    for (size, _), count in instance.counts.items():
        builder.add_item_type(size, copies=count, weight=1 if instance.max_items else None)
    parameters = solver.OptimizeParameters()
    parameters.time_limit = time_limit
    parameters.verbosity_level = 0
    output = solver.optimize(builder.build(), parameters)
    if not output.solution.full():
        return None, False
    cost = output.solution.number_of_bins()
    return cost, cost == output.bin_packing_bound


def cp_sat(solver: Any, instance: Instance, time_limit: float) -> Answer:
    """The assignment model, in which item i may only join bins 0 to i."""
    items = sorted(instance.counts.elements(), key=lambda item: -item[0])
    scale = math.lcm(*(penalty.denominator for _, penalty in items if penalty is not None))
    model = solver.CpModel()
    joins = [[model.new_bool_var("") for _ in range(index + 1)] for index in range(len(items))]
    cost = 0
    for index, (_, penalty) in enumerate(items):
        opened = joins[index][index]
        members = [(items[item][0], joins[item][index]) for item in range(index, len(items))]
        model.add(sum(size * joined for size, joined in members) <= instance.capacity * opened)
        model.add(
            sum(joined for _, joined in members) <= (instance.max_items or len(items)) * opened
        )
        rejected = model.new_bool_var("")
        model.add_exactly_one(joins[index] + ([] if penalty is None else [rejected]))
        cost += scale * opened + int((penalty or 0) * scale) * rejected
    model.minimize(cost)
    search = solver.CpSolver()
    search.parameters.max_time_in_seconds = time_limit
    search.parameters.num_workers = os.cpu_count()
    status = search.solve(model)
    found = status in (solver.OPTIMAL, solver.FEASIBLE)
    return (search.objective_value / scale if found else None), status == solver.OPTIMAL


def main() -> None:
    instance, time_limit = read(json.loads(sys.argv[1])), float(sys.argv[2])
    has_penalties = any(penalty is not None for _, penalty in instance.counts)
    # Only the peer that runs is loaded.
    solver = importlib.import_module(
        "ortools.sat.python.cp_model" if has_penalties else "packingsolver.onedimensional"
    )
    start = time.perf_counter()
    cost, proved = (cp_sat if has_penalties else packingsolver)(solver, instance, time_limit)
    print(json.dumps({"cost": cost, "proved": proved, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()

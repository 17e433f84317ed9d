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
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

Answer = tuple[float | None, bool]


@dataclass
class Instance:
    capacity: int
    max_items: int | None
    counts: Counter[tuple[int, Fraction | None]]
    bins: list[dict[str, Any]] = field(default_factory=list)
    bin_count: int | None = None


def read(row: dict[str, Any]) -> Instance:
    path = Path(row["file"])
    counts: Counter[tuple[int, Fraction | None]] = Counter()
    if row["options"]:
        sys.exit("the peers are given a capacity and a count limit only")
    if path.suffix == ".json":
        stated = json.loads(path.read_text())
        for item in stated["items"]:
            penalty = Fraction(item["penalty"]) if "penalty" in item else None
            counts[item["size"], penalty] += item.get("count", 1)
        return Instance(0, None, counts, stated.get("bins", []), stated.get("bin_count"))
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
    output = optimize(solver, builder, time_limit)
    if not output.solution.full():
        return None, False
    cost = output.solution.number_of_bins()
    return cost, cost == output.bin_packing_bound


def packingsolver_with_stock(solver: Any, instance: Instance, time_limit: float) -> Answer:
    """Either all items have penalties and the bins are free, or none has one."""
    penalties = sum((penalty or 0) * count for (_, penalty), count in instance.counts.items())
    builder = solver.InstanceBuilder()
    objectives = solver.Objective
    builder.set_objective(objectives.Knapsack if penalties else objectives.VariableSizedBinPacking)
    for kind in instance.bins:
        cost = {} if penalties else {"cost": kind["cost"]}
        builder.add_bin_type(kind["capacity"], copies=kind.get("count", -1), **cost)
    for (size, penalty), count in instance.counts.items():
        builder.add_item_type(size, copies=count, **({"profit": float(penalty)} if penalty else {}))
    output = optimize(solver, builder, time_limit)
    plan = output.solution
    if penalties:
        return float(penalties) - plan.profit(), plan.profit() >= math.floor(output.knapsack_bound)
    if not plan.full():
        return None, False
    return plan.cost(), plan.cost() <= math.ceil(output.variable_sized_bin_packing_bound)


def optimize(solver: Any, builder: Any, time_limit: float) -> Any:
    parameters = solver.OptimizeParameters()
    parameters.time_limit = time_limit
    parameters.verbosity_level = 0
    return solver.optimize(builder.build(), parameters)


def karmarkar_karp(solver: Any, instance: Instance, time_limit: float) -> Answer:
    """It takes no time limit, and proves nothing."""
    sizes = [size for size, _ in instance.counts.elements()]
    method, largest = solver.partitioning.karmarkar_karp, solver.out.LargestSum
    return float(solver.partition(method, instance.bin_count, sizes, outputtype=largest)), False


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
    if instance.bin_count:
        module, run = "prtpy", karmarkar_karp
    elif has_penalties and not instance.bins:
        module, run = "ortools.sat.python.cp_model", cp_sat
    else:
        module = "packingsolver.onedimensional"
        run = packingsolver_with_stock if instance.bins else packingsolver
    # Only the peer that runs is loaded.
    solver = importlib.import_module(module)
    start = time.perf_counter()
    cost, proved = run(solver, instance, time_limit)
    print(json.dumps({"cost": cost, "proved": proved, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()

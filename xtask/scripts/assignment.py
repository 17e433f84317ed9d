"""Solves a mixed job by the assignment model: assignment.py ROW_AS_JSON TIME_LIMIT HiGHS|CP-SAT.

The model has a variable for the copies of each row in each bin. OR-Tools' MathOpt hands it to
either solver. It prints the cost and the seconds, without those for building the model. An
unlimited kind gets only so many bins, so the solver's bound says nothing about the job.
"""

import json
import math
import sys
import time
from collections import Counter, defaultdict
from datetime import timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any

from ortools.math_opt.python import mathopt

Job = dict[str, Any]
# With fewer, CP-SAT leaves out the neighbourhood searches that find its best plans.
CP_SAT_WORKERS = 8


def vector(size: int | list[int]) -> list[int]:
    return size if isinstance(size, list) else [size]


def load(row: dict[str, Any]) -> Job:
    """The job, with its reserve taken off and its limits on labels by their columns."""
    job: Job = json.loads(Path(row["file"]).read_text())
    job["--max-labels"], job["--max-per-label"] = {}, {"apart": 1}
    for option in row["options"].split():
        name, *values = option.split("=")
        if name in job:
            job[name][values[0]] = int(values[1])
        for kind in job["bins"] if name == "--reserve" else []:
            first, *others = vector(kind["capacity"])
            kind["capacity"] = [first - int(values[-1]), *others]
    return job


def members(job: Job, column: str) -> list[list[int]]:
    """The rows of each label."""
    rows = defaultdict(list)
    for row, item in enumerate(job["items"]):
        rows[item.get(column)].append(row)
    return [own for label, own in rows.items() if label]


def serves(kind: dict[str, Any], item: dict[str, Any]) -> bool:
    offered = {"*"} if not item.get("need") else set(kind["need"].split("|"))
    return bool(offered & {"*", *item.get("need", "").split("|")})


def first_fit_bins(job: Job, partners: dict[int, set[int]]) -> int:
    """How many bins of the first kind suffice, which holds every item."""
    bins: list[list[int]] = []
    items, room = job["items"], vector(job["bins"][0]["capacity"])

    def admits(rows: list[int], row: int) -> bool:
        sizes = [vector(items[it]["size"]) for it in [*rows, row]]

        def labels(column: str) -> Counter[str]:
            return Counter(items[it][column] for it in [*rows, row] if column in items[it])

        return (
            all(sum(load) <= most for *load, most in zip(*sizes, room, strict=True))
            and len(rows) < job.get("max_items", math.inf)
            and partners[row].isdisjoint(rows)
            and all(len(labels(it)) <= most for it, most in job["--max-labels"].items())
            and all(
                count <= most
                for it, most in job["--max-per-label"].items()
                for count in labels(it).values()
            )
        )

    for row, item in enumerate(items):
        for _ in range(item["count"]):
            host = next((rows for rows in bins if admits(rows, row)), None)
            if host is None:
                bins.append([row])
            else:
                host.append(row)
    return len(bins)


def build(job: Job) -> Any:
    model, items, total = mathopt.Model(), job["items"], mathopt.fast_sum
    partners: dict[int, set[int]] = defaultdict(set)
    for first, second in job.get("conflicts", []):
        partners[first].add(second)
        partners[second].add(first)
    enough = first_fit_bins(job, partners)
    costs, contents = [], []
    for index, kind in enumerate(job["bins"]):
        # The smaller kinds share as many bins again.
        count = kind.get("count", math.ceil(enough / (len(job["bins"]) - 1 if index else 1)))
        opened = [model.add_binary_variable() for _ in range(count)]
        for earlier, later in pairwise(opened):
            model.add_linear_constraint(later <= earlier)
        for is_open in opened:
            copies = [
                model.add_integer_variable(lb=0, ub=item["count"] * serves(kind, item))
                for item in items
            ]
            limits = [
                (
                    [vector(item["size"])[at] * it for item, it in zip(items, copies, strict=True)],
                    most,
                )
                for at, most in enumerate(vector(kind["capacity"]))
            ]
            for column, most in job["--max-per-label"].items():
                limits += [([copies[row] for row in rows], most) for rows in members(job, column)]
            for column, most in job["--max-labels"].items():
                held = []
                for rows in members(job, column):
                    held.append(model.add_binary_variable())
                    for row in rows:
                        model.add_linear_constraint(copies[row] <= items[row]["count"] * held[-1])
                limits.append((held, most))
            limits += [(copies, job["max_items"])] if "max_items" in job else []
            for terms, most in limits:
                model.add_linear_constraint(total(terms) <= most * is_open)
            for row, others in partners.items():
                present = copies[row]
                if items[row]["count"] > 1:
                    present = model.add_binary_variable()
                    model.add_linear_constraint(copies[row] <= items[row]["count"] * present)
                later = [it for it in others if it > row]
                most = sum(items[it]["count"] for it in later)
                model.add_linear_constraint(
                    total(copies[it] for it in later) + most * present <= most
                )
            costs.append(kind["cost"] * is_open)
            contents.append(copies)
    for row, item in enumerate(items):
        rejected = model.add_integer_variable(lb=0, ub=item["count"] if "penalty" in item else 0)
        model.add_linear_constraint(total(it[row] for it in contents) + rejected == item["count"])
        costs.append(item.get("penalty", 0) * rejected)
    model.minimize(total(costs))
    return model


def main() -> None:
    model = build(load(json.loads(sys.argv[1])))
    parameters = mathopt.SolveParameters(time_limit=timedelta(seconds=float(sys.argv[2])))
    solver = mathopt.SolverType.HIGHS
    if sys.argv[3] == "CP-SAT":
        solver, parameters.threads = mathopt.SolverType.CP_SAT, CP_SAT_WORKERS
    start = time.perf_counter()
    result = mathopt.solve(model, solver, params=parameters)
    cost = round(result.objective_value()) if result.has_primal_feasible_solution() else None
    print(json.dumps({"cost": cost, "proved": False, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()

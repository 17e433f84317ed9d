"""Runs a peer on a row with several resources: vector_peer.py ROW_AS_JSON TIME_LIMIT PEER.

It prints what peer.py does.
"""

import importlib
import json
import math
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from peer import Answer, optimize

Rows = list[dict[str, Any]]


def read(path: Path) -> tuple[Rows, Rows]:
    """The bins and the items, as a JSON instance lists them."""
    if path.suffix == ".json":
        stated = json.loads(path.read_text())
        return stated["bins"], stated["items"]
    width, *numbers = map(int, path.read_text().split())
    rows = [numbers[at : at + width + 1] for at in range(width + 1, len(numbers), width + 1)]
    items = [{"size": row[:width], "count": row[width]} for row in rows]
    return [{"capacity": numbers[:width], "cost": 1}], items


def packingsolver(solver: Any, bins: Rows, items: Rows, time_limit: float) -> Answer:
    """Its first two resources are a length and a weight. Further ones belong to a kind of bin."""
    builder, objectives, is_plain = solver.InstanceBuilder(), solver.Objective, len(bins) == 1
    builder.set_objective(objectives.BinPacking if is_plain else objectives.VariableSizedBinPacking)
    enough = sum(item["count"] for item in items)
    # It refuses a length of 0. In a finer unit that can be 1, with room for all such items added.
    finer = 1 if all(item["size"][0] for item in items) else enough + 1
    for item in items:
        length, weight = max(1, finer * item["size"][0]), item["size"][1]
        builder.add_item_type(length, weight=weight, copies=item["count"])
    for kind in bins:
        length, weight, *others = kind["capacity"]
        length, copies = finer * length + finer - 1, kind.get("count", enough)
        added = builder.add_bin_type(
            length, cost=kind["cost"], maximum_weight=weight, copies=copies
        )
        for position, capacity in enumerate(others, 2):
            resource = builder.add_bin_type_resource(added, capacity)
            for index, item in enumerate(items):
                builder.add_resource_consumption(added, resource, index, [item["size"][position]])
    output = optimize(solver, builder, time_limit)
    if not output.solution.full():
        return None, False
    bound = output.bin_packing_bound if is_plain else output.variable_sized_bin_packing_bound
    return output.solution.cost(), output.solution.cost() <= math.ceil(bound)


def vpsolver(bins: Rows, items: Rows, time_limit: float) -> Answer:
    """It takes no time limit, so it is stopped, and has then found nothing."""
    lines = [[len(bins[0]["capacity"])], [len(bins)]]
    lines += [[*kind["capacity"], kind["cost"], kind.get("count", -1)] for kind in bins]
    lines += [[len(items)], *([1, item["count"], *item["size"]] for item in items)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instance.mvp")
        path.write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
        script = Path(sys.executable).with_name("vpsolver_coinor.sh")
        process = subprocess.Popen(
            [script, "--mvp", path],
            env=os.environ | {"TMPDIR": folder},
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )
        try:
            log = process.communicate(timeout=time_limit)[0]
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return None, False
    cost = re.search(r"^Objective: (\d+)", log, re.MULTILINE)
    if cost is None:
        sys.exit(f"VPSolver gave no answer: {log[-500:]}")
    return int(cost[1]), "Optimal solution found" in log


def main() -> None:
    (bins, items), time_limit = read(Path(json.loads(sys.argv[1])["file"])), float(sys.argv[2])
    is_vpsolver = sys.argv[3] == "VPSolver"
    solver = None if is_vpsolver else importlib.import_module("packingsolver.onedimensional")
    start = time.perf_counter()
    problem = bins, items, time_limit
    cost, proved = vpsolver(*problem) if is_vpsolver else packingsolver(solver, *problem)
    print(json.dumps({"cost": cost, "proved": proved, "seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()

"""Solves a reservoirs case that tracks a power demand with Ipopt, and prints a result file."""

import json
import sys
import time

import casadi
import numpy as np


def main(path):
    with open(path, encoding="utf-8") as file:
        case = json.load(file)
    site, inputs = case["site"], case["inputs"]
    steps = len(inputs["powerDemand"])
    casadi.load_nlpsol("ipopt")
    start = time.perf_counter()

    variables, lower, upper, guess = [], [], [], []

    def series(least, most, first):
        variables.append(casadi.SX.sym("x", steps))
        for column, value in ((lower, least), (upper, most), (guess, first)):
            column.append(np.full(steps, value, float))
        return variables[-1]

    gain = {name: casadi.SX(values) for name, values in inputs["inflows"].items()}
    error = -casadi.SX(inputs["powerDemand"])
    for release in site["releases"]:
        water = series(release["min"], release.get("max", np.inf), release["min"])
        error += (release.get("powerLinear", 0) + release.get("powerQuadratic", 0) * water) * water
        gain[release["from"]] -= water
        if "to" in release:
            gain[release["to"]] += casadi.vertcat(*inputs["inTransit"].get(release["id"], []), water)[:steps]
    balances = []
    for reservoir in site["reservoirs"]:
        name = reservoir["id"]
        volume = series(reservoir["minVolume"], reservoir["maxVolume"], inputs["volumes"][name])
        lower[-1][-1] = max(lower[-1][-1], inputs["minFinalVolumes"].get(name, -np.inf))
        balances.append(volume - casadi.vertcat(inputs["volumes"][name], volume[:-1]) - gain[name])

    problem = {"x": casadi.vertcat(*variables), "f": casadi.sumsqr(error), "g": casadi.vertcat(*balances)}
    options = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "bound_relax_factor": 0}}
    solver = casadi.nlpsol("peer", "ipopt", problem, options)
    built = time.perf_counter()
    answer = solver(x0=np.concatenate(guess), lbx=np.concatenate(lower), ubx=np.concatenate(upper), lbg=0, ubg=0)
    end = time.perf_counter()

    rows = np.array(answer["x"]).reshape(-1, steps)
    result = {
        "status": "optimal" if solver.stats()["success"] else "unknown",
        "objective": float(answer["f"]),
        "solveSeconds": end - start,
        "ipoptSeconds": end - built,
        "releases": {release["id"]: row.tolist() for release, row in zip(site["releases"], rows)},
    }
    json.dump(result, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])

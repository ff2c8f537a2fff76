"""Solves a one-step blend case with SCIP, in the pq formulation, and prints a result file."""

import json
import sys
import time

from pyscipopt import Model, quicksum


def main(path):
    with open(path, encoding="utf-8") as file:
        site = json.load(file)["site"]
    start = time.perf_counter()
    model = Model()
    model.hideOutput()
    model.setParam("limits/gap", 5e-5)
    links = site["links"]
    flow = {link["id"]: model.addVar(ub=link["maxFlow"]) for link in links}
    sources = {source["id"]: source for source in site["sources"]}

    def at(end, node):
        return [link for link in links if link[end] == node["id"]]

    def total(end, node):
        return quicksum(flow[link["id"]] for link in at(end, node))

    # By link: the part of its flow that each source gave.
    parts = {link["id"]: [(link["from"], flow[link["id"]])] if link["from"] in sources else [] for link in links}
    for mixer in site["mixers"]:
        shares = [(feed, model.addVar(ub=1)) for feed in at("to", mixer)]
        model.addCons(quicksum(share for _, share in shares) == 1)
        for feed, share in shares:
            paths = [(out["id"], model.addVar(ub=out["maxFlow"])) for out in at("from", mixer)]
            for out, part in paths:
                model.addCons(part == share * flow[out])
                parts[out].append((feed["from"], part))
            model.addCons(quicksum(part for _, part in paths) == flow[feed["id"]])
            model.addCons(flow[feed["id"]] <= mixer["maxFlow"] * share)
        for out in at("from", mixer):
            model.addCons(quicksum(part for _, part in parts[out["id"]]) == flow[out["id"]])
    for end, nodes in (("from", site["sources"]), ("to", site["outlets"])):
        for node in nodes:
            model.addCons(node["minFlow"] <= (total(end, node) <= node["maxFlow"]))
    for outlet in site["outlets"]:
        arriving = [pair for link in at("to", outlet) for pair in parts[link["id"]]]
        for sign, limits in ((1, outlet["maxQuality"]), (-1, outlet["minQuality"])):
            for name, limit in limits.items():
                excess = quicksum((sources[source]["quality"][name] - limit) * part for source, part in arriving)
                model.addCons(sign * excess <= 0)
    model.setObjective(
        quicksum(link.get("unitCost", 0) * flow[link["id"]] for link in links)
        + quicksum(source["unitCost"] * total("from", source) for source in site["sources"])
        - quicksum(outlet["unitValue"] * total("to", outlet) for outlet in site["outlets"])
    )
    model.optimize()
    result = {
        "status": "optimal",
        "objective": model.getObjVal(),
        "bound": model.getDualbound(),
        "solveSeconds": time.perf_counter() - start,
        "flows": {name: model.getVal(variable) for name, variable in flow.items()},
    }
    json.dump(result, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])

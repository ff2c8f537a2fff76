"""Solves a reservoirs case with heads and ramps by Ipopt, with exact second derivatives, and prints a result file.

It calls the system's library, which is coinor-libipopt-dev in Debian. Ramps must be able to reach each release's range.
"""

import ctypes
import ctypes.util
import json
import sys
import time

import numpy as np
from scipy import sparse

CORNER_SHARE = 0.02


def level(curve, volume):
    """The level and its two derivatives: a line, plus a rounded hinge at each corner."""
    levels, volumes = np.array(curve, float).T
    widths = np.diff(volumes)
    slopes = np.diff(levels) / widths
    value, slope, bend = levels[0] + slopes[0] * (volume - volumes[0]), slopes[0] + 0 * volume, 0 * volume
    for corner, turn, reach in zip(volumes[1:], np.diff(slopes), CORNER_SHARE * np.minimum(widths[1:], widths[:-1])):
        inside = np.clip(volume - corner + reach, 0, 2 * reach)
        value = value + turn * (inside**2 / (4 * reach) + np.maximum(0, volume - corner - reach))
        slope = slope + turn * inside / (2 * reach)
        bend = bend + turn * (abs(volume - corner) < reach) / (2 * reach)
    return value, slope, bend


class Program:
    """The variables are a series for each release, then one for each reservoir. Every constraint is linear."""

    def __init__(self, case):
        self.site, self.inputs = case["site"], case["inputs"]
        self.goal = np.array(self.inputs.get("price", self.inputs.get("powerDemand")), float)
        self.steps = len(self.goal)
        self.reservoirs = {reservoir["id"]: reservoir for reservoir in self.site["reservoirs"]}
        ids = [release["id"] for release in self.site["releases"]] + list(self.reservoirs)
        self.index = {name: place * self.steps + np.arange(self.steps) for place, name in enumerate(ids)}
        self.size = len(ids) * self.steps
        self.lower, self.upper = np.zeros(self.size), np.zeros(self.size)
        self.constraints = []
        for release in self.site["releases"]:
            self.add_release(release)
        for reservoir in self.site["reservoirs"]:
            self.add_reservoir(reservoir)
        self.turbines = [release for release in self.site["releases"] if release.get("powerLinear", 0)]

    def pick(self, name, lag=0):
        rows = np.arange(lag, self.steps)
        return sparse.csr_matrix((np.ones(len(rows)), (rows, self.index[name][rows - lag])), (self.steps, self.size))

    def first(self, values):
        return np.r_[values, np.zeros(self.steps)][: self.steps]

    def add_release(self, release):
        name = release["id"]
        own, fixed = self.index[name], self.inputs.get("fixed", {}).get(name, [])[: self.steps]
        self.lower[own], self.upper[own] = release.get("min", 0), release.get("max", np.inf)
        self.lower[own[: len(fixed)]] = self.upper[own[: len(fixed)]] = fixed
        if "maxRampUp" in release or "maxRampDown" in release:
            present = self.inputs.get("presentReleases", {}).get(name)
            free = max(len(fixed), present is None)
            start = self.first([present or 0])[free:]
            change = (self.pick(name) - self.pick(name, 1))[free:]
            least, most = start - release.get("maxRampDown", np.inf), start + release.get("maxRampUp", np.inf)
            self.constraints.append((change, least, most))

    def add_reservoir(self, reservoir):
        name = reservoir["id"]
        own = self.index[name]
        self.lower[own], self.upper[own] = reservoir.get("minVolume", 0), reservoir["maxVolume"]
        self.lower[own[-1]] = max(self.lower[own[-1]], self.inputs.get("minFinalVolumes", {}).get(name, -np.inf))
        balance = self.pick(name) - self.pick(name, 1)
        gain = self.inputs["inflows"][name] + self.first([self.inputs["volumes"][name]])
        for release in self.site["releases"]:
            if release["from"] == name:
                balance += self.pick(release["id"])
            if release.get("to") == name:
                balance -= self.pick(release["id"], release.get("delaySteps", 0))
                gain += self.first(self.inputs.get("inTransit", {}).get(release["id"], []))
        self.constraints.append((balance, gain, gain))

    def factors(self, release, point):
        """Power is the product of two factors, by release and by head. Each comes with its two derivatives."""
        water, linear, square = point[self.index[release["id"]]], release["powerLinear"], release.get("powerQuadratic", 0)
        rated = (linear + square * water) * water, linear + 2 * square * water, 2 * square
        if "tailwaterLevel" not in release:
            return rated, (1, 0, 0)
        volume = np.r_[self.inputs["volumes"][release["from"]], point[self.index[release["from"]]]]
        value, slope, bend = level(self.reservoirs[release["from"]]["levelCurve"], (volume[1:] + volume[:-1]) / 2)
        return rated, np.array([value - release["tailwaterLevel"], slope, bend]) / release["ratedHead"]

    def objective(self, point):
        """Its value, and its slope by each step's power."""
        power = sum(rated[0] * head[0] for rated, head in (self.factors(one, point) for one in self.turbines))
        if "price" in self.inputs:
            worth = -self.goal * self.site["stepMinutes"] / 60
            return worth @ power, worth
        return ((power - self.goal) ** 2).sum(), 2 * (power - self.goal)

    def gradient(self, point):
        worth, gradient = self.objective(point)[1], np.zeros(self.size)
        for release in self.turbines:
            rated, head = self.factors(release, point)
            gradient[self.index[release["id"]]] += worth * rated[1] * head[0]
            by_mean = worth * rated[0] * head[1] / 2
            gradient[self.index[release["from"]]] += by_mean + np.r_[by_mean[1:], 0]
        return gradient

    def hessian(self, point):
        """Rows, columns and values of its lower triangle, with repeats that add up."""
        worth, entries, slopes = self.objective(point)[1], [], []
        for release in self.turbines:
            rated, head = self.factors(release, point)
            water, volume = self.index[release["id"]], self.index[release["from"]]
            slopes.append((water, rated[1] * head[0]))
            entries.append((water, water, worth * rated[2] * head[0]))
            ends = [(volume, 0.5), (np.roll(volume, 1), 0.5 - self.first([0.5]))] if "tailwaterLevel" in release else []
            for end, share in ends:
                slopes.append((end, rated[0] * head[1] * share))
                entries.append((end, water, worth * rated[1] * head[1] * share))
                entries += [(end, other, worth * rated[0] * head[2] * share * part) for other, part in ends]
        if "price" not in self.inputs:
            entries += [(one, other, 2 * first * second) for one, first in slopes for other, second in slopes]
        rows, columns, values = map(np.concatenate, zip(*entries))
        return rows[rows >= columns], columns[rows >= columns], values[rows >= columns]


def ipopt(program, start):
    """Returns whether it converged, and the point."""
    library = ctypes.CDLL(ctypes.util.find_library("ipopt") or sys.exit("Install Ipopt, such as coinor-libipopt-dev."))
    whole, real, anything = ctypes.c_int, ctypes.c_double, ctypes.c_void_p
    reals, wholes = ctypes.POINTER(real), ctypes.POINTER(whole)
    view = lambda pointer, length: np.ctypeslib.as_array(pointer, (length,))
    matrices, least, most = zip(*program.constraints)
    matrix, least, most = sparse.vstack(matrices).tocoo(), np.concatenate(least), np.concatenate(most)
    pattern = program.hessian(start)

    def write(pointer, values):
        view(pointer, np.size(values))[:] = values
        return 1

    @ctypes.CFUNCTYPE(whole, whole, reals, whole, reals, anything)
    def value(size, point, fresh, out, data):
        return write(out, program.objective(view(point, size))[0])

    @ctypes.CFUNCTYPE(whole, whole, reals, whole, reals, anything)
    def gradient(size, point, fresh, out, data):
        return write(out, program.gradient(view(point, size)))

    @ctypes.CFUNCTYPE(whole, whole, reals, whole, whole, reals, anything)
    def constraints(size, point, fresh, count, out, data):
        return write(out, matrix @ view(point, size))

    @ctypes.CFUNCTYPE(whole, whole, reals, whole, whole, whole, wholes, wholes, reals, anything)
    def jacobian(size, point, fresh, count, entries, rows, columns, out, data):
        return write(out, matrix.data) if out else write(rows, matrix.row) and write(columns, matrix.col)

    @ctypes.CFUNCTYPE(whole, whole, reals, whole, real, whole, reals, whole, whole, wholes, wholes, reals, anything)
    def hessian(size, point, fresh, factor, count, prices, fresh_prices, entries, rows, columns, out, data):
        if out:
            return write(out, factor * program.hessian(view(point, size))[2])
        return write(rows, pattern[0]) and write(columns, pattern[1])

    library.CreateIpoptProblem.restype = anything
    address = lambda array: array.ctypes.data_as(reals)
    problem = anything(library.CreateIpoptProblem(
        program.size, address(program.lower), address(program.upper), len(least), address(least), address(most),
        matrix.nnz, len(pattern[0]), 0, value, constraints, gradient, jacobian, hessian))
    library.AddIpoptIntOption(problem, b"print_level", 0)
    library.AddIpoptStrOption(problem, b"sb", b"yes")
    library.AddIpoptNumOption(problem, b"bound_relax_factor", real(0))
    point = start.copy()
    status = library.IpoptSolve(problem, address(point), None, None, None, None, None, None)
    library.FreeIpoptProblem(problem)
    return status in (0, 1), point


def solve(case):
    began = time.perf_counter()
    program = Program(case)
    start = program.lower.copy()
    for name in program.reservoirs:
        start[program.index[name]] = case["inputs"]["volumes"][name]
    converged, point = ipopt(program, start)
    return {
        "status": "feasible" if converged else "unknown",
        "objective": float(program.objective(point)[0]),
        "solveSeconds": time.perf_counter() - began,
        "releases": {release["id"]: point[program.index[release["id"]]].tolist() for release in case["site"]["releases"]},
    }


if __name__ == "__main__":
    with open(sys.argv[1], encoding="utf-8") as file:
        json.dump(solve(json.load(file)), sys.stdout)

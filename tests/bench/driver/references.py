"""Tight solutions in plain NumPy, by methods that the library does not use."""

import configparser
import functools
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
chebyshev: Any = np.polynomial.chebyshev  # NumPy gives it no types


def method_of_steps(feedback: Callable[[Array], Array], decay: float, history: float,
                    delays: Array, times: Array, degree: int) -> Array:
    """Solves x' = feedback(x(t - delay)) - decay x, as [member][time].

    Over each delay this is a quadrature of the piece before, done on a Chebyshev series.
    """
    nodes = -np.cos(np.pi * np.arange(degree + 1) / degree)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, degree))
    integrate = chebyshev.chebvander(nodes, degree + 1) @ chebyshev.chebint(to_series, lbnd=-1)
    growth = np.exp(decay * np.outer(nodes + 1, delays / 2))
    pieces, within = np.divmod(times / delays[:, None], 1)
    order = np.argsort(pieces, axis=None, kind="stable")
    starts = np.searchsorted(pieces.ravel()[order], np.arange(pieces.max() + 2))

    x = np.full(growth.shape, history)
    values: Array = np.empty((len(delays), len(times)))
    for piece, (start, stop) in enumerate(zip(starts, starts[1:])):
        going = pieces[:, -1] >= piece
        factor = growth[:, going]
        gain = integrate @ (factor * feedback(x[:, going])) * delays[going] / 2
        x[:, going] = (x[-1, going] + gain) / factor
        members, columns = np.divmod(order[start:stop], len(times))
        series = (to_series @ x[:, going])[:, np.cumsum(going)[members] - 1]
        values[members, columns] = chebyshev.chebval(2 * within[members, columns] - 1, series,
                                                     tensor=False)
    return values


def montroll(members: Array, times: Array, degree: int = 16) -> Array:
    """As [member][time][state], like the next two. It is solved for log(P / K)."""
    logs = method_of_steps(lambda past: np.asarray(-4.05 * np.expm1(0.01 * past)), 0,
                           np.log(146917459 / 227957958), members[0], times, degree)
    sizes: Array = 227957958 * np.exp(logs[..., None])
    return sizes


def mackey_glass(members: Array, times: Array, degree: int = 256) -> Array:
    return method_of_steps(lambda past: 0.2 * past / (1 + past ** 10), 0.1, 1.2, members[0], times,
                           degree)[..., None]


def sir(members: Array, times: Array, degree: int = 14) -> Array:
    """A Taylor series from each time to the next, for times that are a day apart or less."""
    if members.shape[1] > 1024:  # in pieces that fit the cache
        return np.concatenate([sir(half, times, degree) for half in np.array_split(members, 2, 1)])
    beta, gamma = members
    series = np.zeros((3, degree + 1, len(beta)))
    s, i, r = series
    s[0], i[0] = 1 - 2e-5, 2e-5
    values = [series[:, 0].copy()]
    for step in np.diff(times):
        for k in range(degree):
            infections = beta * np.einsum("km,km->m", s[:k + 1], i[k::-1]) * (step / (k + 1))
            r[k + 1] = gamma * i[k] * (step / (k + 1))
            s[k + 1], i[k + 1] = -infections, infections - r[k + 1]
        values.append(series.sum(axis=1))
        series[:, 0] = values[-1]
    return np.ascontiguousarray(np.transpose(values, (2, 0, 1)))


def robertson(members: Array, times: Array, degree: int = 10) -> Array:
    """Collocation at Chebyshev points, in two steps from each time to the next.

    The times must start at 0 and 1e-5 or less, and then grow by factors below 2.
    """
    nodes = -np.cos(np.pi * np.arange(1, degree + 1) / degree)
    to_series = np.linalg.inv(chebyshev.chebvander(nodes, degree - 1))
    integrate = chebyshev.chebvander(nodes, degree) @ chebyshev.chebint(to_series, lbnd=-1) / 2
    k1, k2, k3 = members[:, :, None]
    start = np.zeros((members.shape[1], 2, 1))  # of b and c; the three states add up to 1
    values = [start]
    for step in np.repeat(np.diff(times) / 2, 2):
        x = np.repeat(start, degree, axis=2)
        for _ in range(6):  # Newton's method
            b, c = x[:, 0], x[:, 1]
            slopes = np.stack([k1 * (1 - b - c) - k3 * b * c - k2 * b * b, k2 * b * b], axis=1)
            jacobian = np.array([[-k1 - k3 * c - 2 * k2 * b, -k1 - k3 * b], [2 * k2 * b, 0 * b]])
            matrix = np.einsum("ij,pqmj->mpiqj", step * integrate, jacobian)
            residual = start + step * slopes @ integrate.T - x
            x += np.linalg.solve(np.eye(2 * degree) - matrix.reshape(len(x), 2 * degree, -1),
                                 residual.reshape(len(x), -1, 1)).reshape(x.shape)
        start = x[:, :, -1:]
        values.append(start)
    b, c = np.transpose(values[::2], (3, 2, 1, 0))[0]
    return np.stack([1 - b - c, b, c], axis=2)


def centroids(lows: Array, highs: Array) -> Array:
    """Of numbers with straight sides between evenly spaced levels, given as [level][time]."""
    def integral_of_square(side: Array) -> Array:
        a, b = side[:-1] - lows[0], side[1:] - lows[0]
        squares: Array = np.sum(a * a + a * b + b * b, axis=0) / 3
        return squares

    area = np.sum((highs - lows)[:-1] + (highs - lows)[1:], axis=0) / 2
    moment = (integral_of_square(highs) - integral_of_square(lows)) / 2
    centres: Array = lows[0] + moment / np.where(area > 0, area, np.inf)
    return centres


class Mamdani:
    """As much of a .fis file as the two examples use, with centroids by Simpson's rule."""

    OPERATORS: dict[str, Callable[[Array, Array], Array]] = {
        "min": np.minimum, "max": np.maximum, "prod": np.multiply,
        "probor": lambda a, b: a + b - a * b}

    def __init__(self, path: Path) -> None:
        head, _, rules = path.read_text(encoding="utf-8").partition("[Rules]")
        self.fis = configparser.ConfigParser()
        self.fis.read_string(head)
        self.inputs = [name for name in self.fis if name.startswith("Input")]
        self.outputs = [name for name in self.fis if name.startswith("Output")]
        self.rules = [self.numbers(rule).astype(int) for rule in rules.strip().splitlines()]

    @staticmethod
    def numbers(text: str) -> Array:
        return np.array(re.findall(r"-?[\d.]+", text), float)

    def ranges(self, variables: list[str]) -> Array:
        return np.array([self.numbers(self.fis[name]["Range"]) for name in variables]).T

    def grades(self, variable: str, term: int, x: Array) -> Array:
        shape, _, vector = self.fis[variable][f"MF{term}"].partition(":")[2].partition(",")
        p = self.numbers(vector)
        grades: Array = (np.exp(-((x - p[1]) / p[0]) ** 2 / 2) if shape == "'gaussmf'" else
                         np.interp(x, p, [0, *[1] * (len(p) - 2), 0]))
        return grades

    def evaluate(self, inputs: Array, gaps: int = 20000) -> Array:
        both, imply, join = (self.OPERATORS[self.fis["System"][key].strip("'")]
                             for key in ("AndMethod", "ImpMethod", "AggMethod"))
        strengths = [functools.reduce(both, map(self.grades, self.inputs, rule, inputs.T))
                     for rule in self.rules]
        weights = np.r_[1, np.tile([4, 2], gaps // 2)[:-1], 1]
        columns = []
        for index, name in enumerate(self.outputs):
            low, high = self.ranges([name])[:, 0]
            x = np.linspace(low, high, gaps + 1)
            terms = [self.grades(name, rule[len(self.inputs) + index], x) for rule in self.rules]
            shapes = (functools.reduce(join, map(imply, row, terms)) for row in zip(*strengths))
            columns.append([shape @ (weights * x) / (shape @ weights) for shape in shapes])
        return np.array(columns).T

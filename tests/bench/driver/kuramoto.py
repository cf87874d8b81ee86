"""Kuramoto oscillators with a delay for each link: as model text, and as loops in NumPy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Optional

import numpy as np

from .references import Array

COUPLING, NOISE = 2.0, 0.1


@dataclass(frozen=True)
class Kuramoto:
    nodes: int
    end: float

    @property
    def times(self) -> Array:
        return np.linspace(0, self.end, 11)

    def text(self, has_noise: bool = False) -> str:
        return (f"n = {self.nodes}; K = {COUPLING}; for i in 1..n: x{{i}}(0) = 2*sin(7*i); "
                "for i in 1..n: x{i}' = 1 + cos(3*i)/2 + K/n * "
                "sum(j in 1..n: sin(x{j}(t - (0.55 + 0.45*sin(i*n + j))) - x{i}))"
                + (f"; for i in 1..n: noise x{{i}} = {NOISE}" if has_noise else ""))

    def brownian_text(self) -> str:
        return "; ".join(f"for i in 1..{self.nodes}: {statement}"
                         for statement in ("x{i}' = 0", "x{i}(0) = 0", "noise x{i} = 1"))

    def prepare(self, step: float, width: int) -> tuple[Array, Array, int, int]:
        """The lags in steps; room for the whole past; and its rows at the start and the end."""
        index = np.arange(1.0, self.nodes + 1)
        lags = (0.55 + 0.45 * np.sin(index[:, None] * self.nodes + index)) / step
        first = int(lags.max()) + 2
        last = first + round(self.end / step)
        past = np.zeros((last + 2, self.nodes, width))
        past[:first + 1, :, 0] = 2 * np.sin(7 * index)
        return lags, past, first, last

    def rates(self) -> Callable[[Array, Array], Array]:
        own = 1 + np.cos(3 * np.arange(1.0, self.nodes + 1)) / 2
        work = np.empty((self.nodes, self.nodes))
        weights = np.full(self.nodes, COUPLING / self.nodes)

        def of(delayed: Array, phases: Array) -> Array:
            np.subtract(delayed, phases[:, None], out=work)
            result: Array = np.sin(work, out=work) @ weights + own
            return result

        return of

    def heun(self, step: float, brownian: Optional[Array] = None) -> Array:
        """Reads the past once a step, along straight lines, with indices worked out beforehand."""
        lags, table, first, last = self.prepare(step, 1)
        past, flat, rates = table[:, :, 0], table.ravel(), self.rates()
        back = np.ceil(lags).astype(int)
        share, places = back - lags, (first - back) * self.nodes + np.arange(self.nodes)
        kicks = (np.zeros((last - first, 1)) if brownian is None
                 else NOISE * np.diff(brownian, axis=0))
        delayed = flat.take(places)
        for row, kick in zip(range(first, last), kicks):
            start, slope = past[row] + kick, rates(delayed, past[row])
            rest = flat[(row - first + 1) * self.nodes:]
            older, delayed = rest.take(places), rest[self.nodes:].take(places)
            delayed -= older
            delayed *= share
            delayed += older
            past[row + 1] = start + step / 2 * (slope + rates(delayed, start + step * slope))
        return past[first:last + 1:(last - first) // 10]

    def rk4(self, step: float) -> Array:
        """Keeps a cubic for each step, and reads the past twice a step."""
        lags, past, first, last = self.prepare(step, 4)
        cubics, rates = past.reshape(-1, 4), self.rates()

        def reader(fraction: float) -> Callable[[int], Array]:
            back = np.ceil(lags - fraction).astype(int)
            powers = (back - lags + fraction)[..., None] ** np.arange(4)
            places = (first - back) * self.nodes + np.arange(self.nodes)

            def read(done: int) -> Array:
                values: Array = np.einsum("ijk,ijk->ij", powers,
                                          cubics[done * self.nodes:].take(places, axis=0))
                return values

            return read

        middle, end = reader(0.5), reader(1)
        x, delayed = past[first, :, 0], reader(0)(0)
        for done in range(last - first):
            k1, halfway, delayed = step * rates(delayed, x), middle(done), end(done)
            k2 = step * rates(halfway, x + k1 / 2)
            k3 = step * rates(halfway, x + k2 / 2)
            k4, inner = step * rates(delayed, x + k3), k2 + k3
            cubic = past[first + done]
            cubic[:, 1] = k1
            cubic[:, 2] = inner - 1.5 * k1 - k4 / 2
            cubic[:, 3] = (k1 + k4 - inner) * (2 / 3)
            x = past[first + done + 1, :, 0] = x + (k1 + 2 * inner + k4) / 6
        return past[first:last + 1:(last - first) // 10, :, 0]

"""Finding good prices: projected L-BFGS on the smoothed bound, and rounding the result to whole numbers."""

from typing import NamedTuple

import numpy as np

from orcp.compiled.intrinsics import shared_read
from orcp.compiled.kernels import Array, approximate, kernel, zeros
from orcp.compiled.running import stop_flag
from orcp.forms.arrays import NetworkArrays
from orcp.problems.clock import Clock
from orcp.search.machines.scope import STEEPEST
from orcp.search.machines.sums.prices import Grid, Prices, Windows, curves
from orcp.search.machines.sums.smoothing import Canvas, SmoothDual, Spans, Survey, draw_prices, evaluate

_MEMORY = 5  # steps that L-BFGS remembers
_TRIES = 6  # of one line search
_SECONDS_A_CELL, _SECONDS_AN_UNKNOWN = 4e-9, 8e-9  # of one evaluation


class _History(NamedTuple):
    gradient: Array
    direction: Array
    trial: Array
    trial_gradient: Array
    moved: Array  # [step, unknown]
    turned: Array  # how the gradient fell along that move
    inverse_curvature: Array  # of each step
    part: Array


class Ascent:
    """One thread's room to improve any unknowns in."""

    def __init__(self, rows: NetworkArrays, machines: int, grid: Grid, scale: int) -> None:
        self._grid, self._scale, self._cell = grid, scale, 1 << grid.cell_bits
        is_timed, period = rows.duration > 0, 1 << (grid.period_bits - grid.cell_bits)
        self._weight_unit = max(1, int(rows.weight.sum())) / np.count_nonzero(is_timed)
        duration = np.minimum(rows.duration / self._cell, grid.cells)
        mean = max(1.0, float(duration[is_timed].mean()))
        units = 0.2 / max(period, mean), 2 / mean**0.5 / (3 if machines > 1 else 1)
        self._dual = SmoothDual(
            rows, machines, duration, rows.weight / self._weight_unit, grid.periods, period, mean, *units
        )
        self._canvas, self.hottest = Canvas.of(self._dual), mean
        self._count = (1 + len(rows.owner)) * grid.periods + grid.cells
        self._history = _History(
            **zeros("gradient direction trial trial_gradient", self._count, dtype=np.float32),
            **zeros("moved turned", _MEMORY, self._count, dtype=np.float32),
            **zeros("inverse_curvature part", _MEMORY, dtype=float),
        )

    def first_unknowns(self, ends: Array) -> Array:
        """A machine's time is worth the weight that a good schedule still has waiting then."""
        dual, unknowns = self._dual, np.zeros(self._count, np.float32)
        periods = np.minimum(ends >> self._grid.period_bits, dual.periods - 1)
        unknowns[: dual.periods] = np.bincount(periods, dual.weight, dual.periods) / dual.fall_unit / dual.machines
        return unknowns

    def climb(self, unknowns: Array, windows: Windows, temperature: float, evaluations: int, clock: Clock) -> float:
        """Improves the unknowns in place, and sets `survey`. Returns the work."""
        dual, spans = self._dual, Spans(*(np.minimum(times / self._cell, self._grid.cells) for times in windows))
        self.survey = Survey(np.zeros(len(dual.duration)), np.zeros(len(dual.duration)))
        with stop_flag(clock) as stop:
            _climb(dual, self._canvas, spans, self._history, unknowns, temperature, evaluations, self.survey, stop)
        clock.check()
        cells = float((spans.last - spans.first + 2 * dual.period) @ (dual.duration > 0))
        return evaluations * (_SECONDS_A_CELL * cells + _SECONDS_AN_UNKNOWN * self._count)

    def prices(self, unknowns: Array) -> Prices:
        """Of the unknowns of the last `climb`."""
        dual, grid = self._dual, self._grid
        steepest = STEEPEST * self._scale * int(dual.rows.weight.sum())

        def whole(rates: Array) -> Array:
            scaled = np.nan_to_num(rates.astype(float) * (self._scale * self._weight_unit))
            rounded: Array = np.rint(scaled.clip(0, 2**62)).astype(np.int64)
            return rounded.clip(max=steepest)

        falls = unknowns[dual.periods : -grid.cells].reshape(-1, dual.periods)
        machine = curves(whole(self._canvas.rate[: grid.cells]), grid.cell_bits)
        return Prices(self._scale, grid, machine, curves(whole(falls / dual.period), grid.period_bits))


@kernel
def _climb(
    dual: SmoothDual,
    canvas: Canvas,
    spans: Spans,
    history: _History,
    unknowns: Array,
    temperature: float,
    evaluations: int,
    survey: Survey,
    stop: Array,
) -> None:
    """Only the falls of the rows' prices are held at or above 0."""
    bounded = dual.periods, len(canvas.level) * dual.periods
    value, remembered, stride, tries, length = -np.inf, 0, temperature / 20, 0, 0.0
    for evaluation in range(evaluations + 1):
        is_last = evaluation == evaluations or shared_read(stop) != 0
        _step_to(history.trial, unknowns, history.direction, 0.0 if is_last else length, bounded)
        found = evaluate(dual, canvas, spans, history.trial, temperature, history.trial_gradient, survey, is_last)
        if is_last:
            break
        if found > value:
            curvature = _remember(history, unknowns, remembered % _MEMORY)
            remembered = remembered + 1 if curvature > 0 and evaluation else 0
            value, stride = found, curvature if remembered else stride
        elif tries < _TRIES:
            tries, length = tries + 1, length / 3
            continue
        else:  # the remembered curvature misleads
            remembered, stride = 0, stride if remembered else stride / 1000
        _find_direction(history, unknowns, remembered, stride, bounded)
        tries, length = 1, 1.0
    draw_prices(dual, canvas, unknowns)


@approximate
def _step_to(trial: Array, unknowns: Array, direction: Array, length: float, bounded: tuple[int, int]) -> None:
    for index in range(len(trial)):
        trial[index] = unknowns[index] + np.float32(length) * direction[index] if length else unknowns[index]
    falls = trial[bounded[0] : bounded[1]]
    for index in range(len(falls)):
        falls[index] = max(falls[index], np.float32(0))


@approximate
def _remember(history: _History, unknowns: Array, step: int) -> float:
    """Moves to the trial. Returns the stride that the curvature along the move suggests, or 0 if there is none."""
    moved, turned = history.moved[step], history.turned[step]
    for index in range(len(unknowns)):
        moved[index] = history.trial[index] - unknowns[index]
        unknowns[index] = history.trial[index]
    for index in range(len(unknowns)):
        fall = history.gradient[index] - history.trial_gradient[index]
        turned[index] = fall if moved[index] else np.float32(0)
        history.gradient[index] = history.trial_gradient[index]
    curvature = _dot(moved, turned)
    if curvature <= 1e-12:
        return 0.0
    history.inverse_curvature[step] = 1 / curvature
    return curvature / _dot(turned, turned)


@approximate
def _find_direction(
    history: _History, unknowns: Array, remembered: int, stride: float, bounded: tuple[int, int]
) -> None:
    """The two-loop recursion."""
    direction, oldest = history.direction, max(0, remembered - _MEMORY)
    for index in range(len(direction)):
        direction[index] = history.gradient[index]
    _hold_at_zero(direction, unknowns, history.gradient, bounded)
    for number in range(remembered - 1, oldest - 1, -1):
        step = number % _MEMORY
        history.part[step] = history.inverse_curvature[step] * _dot(history.moved[step], direction)
        _add(direction, history.turned[step], -history.part[step])
    for index in range(len(direction)):
        direction[index] *= np.float32(stride)
    for number in range(oldest, remembered):
        step = number % _MEMORY
        back = history.inverse_curvature[step] * _dot(history.turned[step], direction)
        _add(direction, history.moved[step], history.part[step] - back)
    _hold_at_zero(direction, unknowns, history.gradient, bounded)


@approximate
def _hold_at_zero(direction: Array, unknowns: Array, gradient: Array, bounded: tuple[int, int]) -> None:
    for index in range(np.uint64(bounded[0]), np.uint64(bounded[1])):
        is_held = (unknowns[index] <= 0) & (gradient[index] < 0)
        direction[index] = np.float32(0) if is_held else direction[index]


@approximate
def _dot(one: Array, other: Array) -> float:
    total = np.float32(0)
    for index in range(len(one)):
        total += one[index] * other[index]
    return float(total)


@approximate
def _add(target: Array, values: Array, times: float) -> None:
    for index in range(len(target)):
        target[index] += np.float32(times) * values[index]

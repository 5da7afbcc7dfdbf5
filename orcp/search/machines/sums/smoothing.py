"""The Lagrangian bound as a smooth function of the prices. Any prices give a bound, so nothing here has to be exact.

Each job's choice of a start is softened by a temperature: it takes each with a chance that falls exponentially with
its cost. Time is counted in cells. The *unknowns* are how far each price falls in each period, first for the machine's
rate and then for each row; and last a correction to that rate in each cell. A fall moves only the jobs that run near
it, so the unknowns hardly interact, and a quasi-Newton method converges quickly.
"""

import math
from typing import NamedTuple

import numpy as np

from orcp.compiled.kernels import Array, approximate, row, zeros
from orcp.forms.arrays import NetworkArrays


class SmoothDual(NamedTuple):
    rows: NetworkArrays
    machines: int
    duration: Array
    weight: Array
    periods: int
    period: int  # cells
    mean_duration: float
    # Units that give all unknowns a like effect on the curvature.
    fall_unit: float
    correction_unit: float


class Spans(NamedTuple):
    """For each job, a first and a last start."""

    first: Array
    last: Array


class Survey(NamedTuple):
    """What an evaluation can tell of each job."""

    doubt: Array  # how undecided its start is, weighted by how fast the price of time changes there
    centre: Array  # of that doubt


class Canvas(NamedTuple):
    """Room for one evaluation. Times run to twice the horizon, as far as a job can end."""

    level: Array  # [1 + row, boundary between periods]
    level_gradient: Array
    rate: Array  # of the machine's price, in each cell. Here it may be negative
    machine: Array
    flow: Array  # how many jobs start, less how many end, at each time
    at_start: Array  # what one job pays at each time; later, its chance of starting there
    at_end: Array
    summed: Array  # at each boundary, for one job's rows
    cost: Array  # of each of its starts; later, their chances

    @staticmethod
    def of(dual: SmoothDual) -> "Canvas":
        times = (2 * dual.periods + 3) * dual.period
        return Canvas(
            **zeros("level level_gradient", 1 + len(dual.rows.owner), dual.periods + 1, dtype=np.float32),
            **zeros("rate machine flow at_start at_end cost", times, dtype=float),
            summed=np.zeros(2 * dual.periods + 4),
        )


@approximate
def evaluate(
    dual: SmoothDual,
    canvas: Canvas,
    spans: Spans,
    unknowns: Array,
    temperature: float,
    gradient: Array,
    survey: Survey,
    is_surveyed: bool,
) -> float:
    """The bound but for a constant, with its gradient, if each job starts within its span."""
    draw_prices(dual, canvas, unknowns)
    gradient[:], canvas.flow[:], total = 0, 0, 0.0
    for curve in range(len(canvas.level_gradient)):
        canvas.level_gradient[curve, :] = 0
    for job in range(len(dual.duration)):
        if dual.duration[job] or dual.rows.release[job] or len(row(dual.rows.served, job)):
            total += _choose_start(dual, canvas, spans, job, temperature, survey, is_surveyed)
        else:
            total += _wait_for_options(dual, canvas, job, unknowns, temperature, gradient)
    total -= _refund(dual, canvas, temperature, gradient)
    for curve in range(len(canvas.level)):
        so_far, falls = np.float32(0), gradient[curve * dual.periods :]
        for period in range(dual.periods):  # a fall lifts all earlier levels
            so_far += canvas.level_gradient[curve, period]
            falls[period] += so_far
    return total


@approximate
def draw_prices(dual: SmoothDual, canvas: Canvas, unknowns: Array) -> None:
    for curve in range(len(canvas.level)):
        level, falls = np.float32(0), unknowns[curve * dual.periods :]
        for period in range(dual.periods - 1, -1, -1):
            level += falls[period]
            canvas.level[curve, period] = level
    corrections, from_here_on = unknowns[len(canvas.level) * dual.periods :], 0.0
    for period in range(dual.periods - 1, -1, -1):
        for phase in range(dual.period - 1, -1, -1):
            cell, coarse = (
                period * dual.period + phase,
                canvas.level[0, period] - unknowns[period] * phase / dual.period,
            )
            canvas.rate[cell] = dual.fall_unit * coarse + dual.correction_unit * corrections[cell]
            from_here_on += canvas.rate[cell]
            canvas.machine[cell] = from_here_on


@approximate
def _refund(dual: SmoothDual, canvas: Canvas, temperature: float, gradient: Array) -> float:
    """A negative rate is not refunded. That kink is softened too."""
    corrections, softness = gradient[len(canvas.level) * dual.periods :], temperature / dual.mean_duration
    refund = busy = 0.0
    for period in range(dual.periods):
        for phase in range(dual.period):
            cell, part = period * dual.period + phase, phase / dual.period
            steps = canvas.rate[cell] / softness
            odds = math.exp(-abs(steps)) if abs(steps) < 20 else 0.0
            refund += dual.machines * softness * (max(steps, 0.0) + (math.log1p(odds) if odds else 0.0))
            busy += canvas.flow[cell]
            overbooked = busy - dual.machines * (1.0 if steps > 0 else odds) / (1 + odds)
            corrections[cell] = dual.correction_unit * overbooked
            canvas.level_gradient[0, period] += dual.fall_unit * overbooked * (1 - part)
            canvas.level_gradient[0, period + 1] += dual.fall_unit * overbooked * part
    return refund


@approximate
def _wait_for_options(
    dual: SmoothDual, canvas: Canvas, job: int, unknowns: Array, temperature: float, gradient: Array
) -> float:
    """A cover's set pays, in each period, its weight or the fall of its prices. That needs no choice of a start."""
    rows, falling, softness, total = dual.rows, canvas.summed[: dual.periods], temperature / 4, 0.0
    falling[:] = 0
    for owned in row(rows.owned, job):
        _add(falling, unknowns[(1 + owned) * dual.periods :], rows.need[owned])
    by_weight = dual.weight[job] * dual.period
    for period in range(len(falling)):
        beyond = min(max(falling[period] - by_weight, 0.0), softness)
        total += min(falling[period], by_weight) + beyond - beyond * beyond / (2 * softness)
        falling[period] = 1 - beyond / softness
    for owned in row(rows.owned, job):
        _add(gradient[(1 + owned) * dual.periods :], falling, rows.need[owned])
    return total


@approximate
def _choose_start(
    dual: SmoothDual, canvas: Canvas, spans: Spans, job: int, temperature: float, survey: Survey, is_surveyed: bool
) -> float:
    first, last, duration = spans.first[job], spans.last[job], dual.duration[job]
    starts = int(first) // dual.period, (int(last) + 1) // dual.period + 1  # ranges of periods
    ends = int(first + duration) // dual.period, (int(last + duration) + 1) // dual.period + 1
    _draw_job(dual, canvas, job, True, starts, canvas.at_start)
    _draw_job(dual, canvas, job, False, ends, canvas.at_end)
    # Runs of starts, a cell apart: on the grid; ending on the grid; and the first of all.
    on_grid, to_grid = np.ceil(first), np.ceil(first + duration) - duration
    runs = (
        (on_grid, int(last + 1 - on_grid)),
        (to_grid, int(last + 1 - to_grid) if to_grid != on_grid else 0),
        (first, int(first != on_grid)),
    )
    count = 0
    for start, length in runs:
        cost = canvas.cost[count : count + length]
        cost[:] = 0
        _gather(cost, canvas.at_start, start, 1.0)
        _gather(cost, canvas.at_end, start + duration, -1.0)
        count += length
    least = _least(canvas.cost[:count])
    odds = _turn_into_odds(canvas.cost[:count], least, temperature)

    canvas.at_start[starts[0] * dual.period : starts[1] * dual.period] = 0
    canvas.at_end[ends[0] * dual.period : ends[1] * dual.period] = 0
    count = 0
    for start, length in runs:
        _scatter(canvas.cost[count : count + length], canvas.at_start, start, 1 / odds)
        _scatter(canvas.cost[count : count + length], canvas.at_end, start + duration, -1 / odds)
        count += length
    _charge(dual, canvas, job, True, starts, canvas.at_start)
    _charge(dual, canvas, job, False, ends, canvas.at_end)
    if is_surveyed:
        _note_doubt(dual, canvas, job, int(first), int(last), survey)
    return least - temperature * math.log(odds)


@approximate
def _draw_job(
    dual: SmoothDual, canvas: Canvas, job: int, is_start: bool, periods: tuple[int, int], fine: Array
) -> None:
    """What the job pays at each start, or earns at each end."""
    rows, (first, last) = dual.rows, periods
    summed = canvas.summed[first : last + 1]
    for boundary in range(len(summed)):
        summed[boundary] = dual.weight[job] * (first + boundary) * dual.period if is_start else 0.0
    for number in row(rows.owned if is_start else rows.served, job):
        _add(summed, canvas.level[1 + number, first:], rows.need[number] if is_start else 1)
    for period in range(first, last):
        level, slope = canvas.summed[period], (canvas.summed[period + 1] - canvas.summed[period]) / dual.period
        drawn, machine = fine[period * dual.period :], canvas.machine[period * dual.period :]
        for phase in range(dual.period):
            drawn[phase] = machine[phase] + level + slope * np.int32(phase)


@approximate
def _charge(dual: SmoothDual, canvas: Canvas, job: int, is_start: bool, periods: tuple[int, int], fine: Array) -> None:
    """The reverse of `_draw_job`: from the chances of each time to the gradient."""
    rows, (first, last) = dual.rows, periods
    canvas.summed[first] = 0
    for period in range(first, last):
        chance, flow = fine[period * dual.period :], canvas.flow[period * dual.period :]
        mass = moment = 0.0
        for phase in range(dual.period):
            flow[phase] += chance[phase]
            mass += chance[phase]
            moment += chance[phase] * np.int32(phase)
        canvas.summed[period] += mass - moment / dual.period
        canvas.summed[period + 1] = moment / dual.period
    summed = canvas.summed[first : last + 1]
    for number in row(rows.owned if is_start else rows.served, job):
        _add(canvas.level_gradient[1 + number, first:], summed, rows.need[number] if is_start else 1)


@approximate
def _add(target: Array, values: Array, times: float) -> None:
    for index in range(min(len(target), len(values))):
        target[index] += times * values[index]


@approximate
def _gather(cost: Array, fine: Array, time: float, sign: float) -> None:
    """Adds the values at `time`, one cell later, and so on."""
    cell = int(time)
    _add(cost, fine[cell:], sign * (cell + 1 - time))
    if time > cell:
        _add(cost, fine[cell + 1 :], sign * (time - cell))


@approximate
def _scatter(chance: Array, fine: Array, time: float, times: float) -> None:
    cell = int(time)
    _add(fine[cell:], chance, times * (cell + 1 - time))
    if time > cell:
        _add(fine[cell + 1 :], chance, times * (time - cell))


@approximate
def _least(cost: Array) -> float:
    least: float = cost[0]
    for index in range(len(cost)):
        least = cost[index] if cost[index] < least else least
    return least


@approximate
def _turn_into_odds(cost: Array, least: float, temperature: float) -> float:
    """Returns their sum. The exponential is a short series and five squarings, which LLVM can vectorise."""
    total = 0.0
    for index in range(len(cost)):
        power = max((least - cost[index]) * (1 / (32 * temperature)), -0.8)
        odds = 1 + power * (1 + power * (1 / 2 + power * (1 / 6 + power / 24)))
        for _ in range(5):
            odds *= odds
        cost[index] = odds
        total += odds
    return total


@approximate
def _note_doubt(dual: SmoothDual, canvas: Canvas, job: int, first: int, last: int, survey: Survey) -> None:
    started = area = moment = 0.0
    for cell in range(first, last):
        started += canvas.at_start[cell]
        later = min(cell + 1 + int(2 * dual.mean_duration), len(canvas.rate) - 1)
        doubt = max(0.0, started * (1 - started) * (canvas.rate[cell] - canvas.rate[later]))
        area, moment = area + doubt, moment + doubt * cell
    survey.doubt[job], survey.centre[job] = area * dual.duration[job], moment / area if area > 0 else (first + last) / 2

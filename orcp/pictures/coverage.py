"""The coverage curve of a cover's order."""

from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from orcp.pictures.canvas import BLUE, label
from orcp.problems.cover import CoverInstance
from orcp.problems.solutions import Ordering

_MOST_NAMED = 40


def draw_coverage(axes: Axes, instance: CoverInstance, ordering: Ordering) -> None:
    """The area above the curve is the objective."""
    place = {name: position for position, name in enumerate(ordering.order)}
    gains = [0.0] * len(place)
    for group in instance.sets:
        gains[sorted(place[name] for name in group.elements)[group.need - 1]] += float(group.weight)
    used = 1 + max((position for position, gain in enumerate(gains) if gain), default=-1)
    cost = {element.id: float(element.cost) for element in instance.elements}
    spent = [0.0, *accumulate(cost[name] for name in ordering.order[:used])]
    total = sum(gains) or 1.0
    covered = [0.0, *(weight / total for weight in accumulate(gains[:used]))]
    axes.fill_between(spent, covered, 1, step="post", color=BLUE, alpha=0.12, lw=0, label="the objective, as an area")
    axes.step(spent, covered, where="post", color=BLUE, marker="o" if used <= _MOST_NAMED else "", ms=4)
    for name, x, y in zip(ordering.order, spent[1:], covered[1:]) if used <= _MOST_NAMED else ():
        is_low = y < 0.3
        axes.annotate(
            label(name),
            (x, y),
            (3, 5 if is_low else -6),
            textcoords="offset points",
            rotation=90 if is_low else -90,
            va="bottom" if is_low else "top",
            size=8,
        )
    rest = f"; {len(place) - used} more elements add nothing" if used < len(place) else ""
    axes.set(xlabel=f"cost spent{rest}", ylabel="weight covered", ylim=(0, 1.03), xlim=(0, 1.04 * spent[-1] or 1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0.3, borderpad=0)

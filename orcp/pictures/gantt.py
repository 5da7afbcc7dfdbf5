"""Gantt charts: by machine, and by job with its release date."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from orcp.pictures.canvas import GREY, INK, RED, colour, label
from orcp.problems.instances import item_ids
from orcp.problems.scheduling import SchedulingInstance
from orcp.problems.shop import ShopInstance, ShopJob
from orcp.problems.solutions import Piece, Schedule

MOST_NAMED = 60
_CHARACTERS_ACROSS = 135
_HATCH = "////"


class Gantt:
    def __init__(self, instance: SchedulingInstance | ShopInstance, schedule: Schedule) -> None:
        self.instance, self.is_shop = instance, isinstance(instance, ShopInstance)
        self.number = {name: number for number, name in enumerate(item_ids(instance))}
        self.pieces = sorted(schedule.pieces, key=lambda piece: piece.start)
        self.work = [piece for piece in self.pieces if piece.end > piece.start]
        self.releases = {job.id: job.releases if isinstance(job, ShopJob) else (job.release,) for job in instance.jobs}
        self.has_releases = any(map(any, self.releases.values()))
        self.parts = Counter(map(self._operation, self.work))
        self.is_preempted = max(self.parts.values(), default=0) > 1
        self.machines = 1 + max((piece.machine or 0 for piece in self.work), default=0)
        self.end = (
            float(max([*(piece.end for piece in self.pieces), *map(max, self.releases.values())], default=0)) or 1.0
        )

    def _operation(self, piece: Piece) -> tuple[str, int]:
        return piece.job, (piece.machine or 0) * self.is_shop

    def _bars(self, axes: Axes, middles: Iterable[float], height: float) -> None:
        groups = defaultdict(list)
        for piece, middle in zip(self.work, middles):
            left, right, low, high = (float(piece.start), float(piece.end), middle - height / 2, middle + height / 2)
            corners = [(left, low), (left, high), (right, high), (right, low)]
            groups[self.parts[self._operation(piece)] > 1].append((corners, colour(self.number[piece.job])))
        line = 0.5 if len(self.work) < 400 else 0.1
        for is_split, bars in groups.items():
            shapes, colours = zip(*bars)
            if is_split:
                axes.add_collection(PolyCollection(shapes, facecolors=colours, edgecolors="white", lw=0, hatch=_HATCH))
            axes.add_collection(
                PolyCollection(shapes, facecolors="none" if is_split else colours, edgecolors=INK, lw=line)
            )
        axes.set(xlim=(-self.end / 100, self.end * 1.01), xlabel="time")

    def by_machine(self, axes: Axes) -> None:
        self._bars(axes, (piece.machine or 0 for piece in self.work), 0.7)
        for piece in self.work if self.machines <= MOST_NAMED else ():
            room = int(float(piece.end - piece.start) / self.end * _CHARACTERS_ACROSS)
            if room >= min(len(piece.job), 5):
                middle = float(piece.start + piece.end) / 2
                axes.text(middle, piece.machine or 0, label(piece.job, room), ha="center", va="center", size=8)
        instants = [float(piece.end) for piece in self.pieces if piece.end == piece.start]
        axes.plot(instants, [-0.45] * len(instants), "d", color=INK, ms=4)
        axes.set(ylim=(self.machines - 0.5, -0.6), ylabel="machine")
        axes.yaxis.set_major_locator(MaxNLocator(20, integer=True, min_n_ticks=1))
        keys = [
            *[Patch(facecolor=GREY, edgecolor="white", hatch=_HATCH, label="preempted")] * self.is_preempted,
            *[Line2D([], [], marker="d", ls="", color=INK, ms=4, label="zero-length job")] * bool(instants),
            *[Line2D([], [], marker=">", ls="", color=RED, ms=4, label="release")] * self.has_releases,
        ]
        if keys:
            axes.legend(handles=keys, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0.3, ncols=3, borderpad=0)

    def by_job(self, axes: Axes) -> None:
        """A shop's job has a thin strip for each machine."""
        names = list(dict.fromkeys([*(piece.job for piece in self.pieces), *self.number]))
        row = {name: place for place, name in enumerate(names)}
        strips = self.instance.machines if self.is_shop else 1

        def middle(job: str, strip: int) -> float:
            return row[job] + 0.8 * ((strip + 0.5) / strips - 0.5)

        self._bars(axes, (middle(*self._operation(piece)) for piece in self.work), 0.8 / strips)
        last = {self._operation(piece): piece.start for piece in self.pieces}
        heights = [middle(*operation) for operation in last]
        dates = [float(self.releases[job][strip]) for job, strip in last]
        size = 4 if len(names) <= MOST_NAMED else 1.5
        axes.hlines(heights, dates, [float(start) for start in last.values()], GREY, lw=size / 8, zorder=0)
        if self.has_releases:
            axes.plot(dates, heights, ">", color=RED, ms=size)
        instants = [piece for piece in self.pieces if piece.end == piece.start]
        axes.plot(
            [float(piece.end) for piece in instants], [row[piece.job] for piece in instants], "d", color=INK, ms=size
        )
        axes.set(ylim=(len(names) - 0.4, -0.6), ylabel="jobs, by first start")
        if len(names) <= MOST_NAMED:
            axes.set_yticks(range(len(names)), list(map(label, names)))

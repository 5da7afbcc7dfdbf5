"""A sweep's ratios, against the guarantees."""

import math

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from orcp.pictures.canvas import BLUE, RED, WIDTH, label, rendered, styled
from orcp.runs.sweeps.summary import Summary

_BINS = 40


def distributions(summary: Summary) -> bytes:
    """For each algorithm, its ratios on a logarithmic axis that reaches the guarantee, and close up."""
    with styled():
        figure = Figure((WIDTH, 0.7 + 1.15 * len(summary.runs)), layout="constrained")
        rows = figure.subplots(len(summary.runs), 2, squeeze=False)
        for (whole, close), (name, runs) in zip(rows, summary.runs.items()):
            ratios = [float(ratio) for ratio in summary.ratios(name) if ratio < math.inf]
            claims = sorted({float(run.guarantee) for run in runs if run.guarantee is not None})
            highest = max([1.01, *ratios])
            top = max([highest, *claims])
            whole.hist(ratios, [top ** (step / _BINS) for step in range(_BINS)] + [top], color=BLUE)
            close.hist(ratios, _BINS, range=(1, highest), color=BLUE)
            whole.set(xscale="log", xlim=(top**-0.02, top**1.03), ylabel="instances", title=label(name, 60))
            if top > 10:
                whole.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            else:
                whole.set_xticks(
                    [tick for tick in close.xaxis.get_major_locator().tick_values(1, top) if 1 <= tick <= top]
                )
            for axes in whole, close:
                axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
            whole.xaxis.set_minor_locator(NullLocator())
            whole.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            for claim in claims:
                for axes in (whole, close) if claim <= highest else (whole,):
                    axes.axvline(claim, color=RED, ls="--", lw=1.2)
        rows[-1][0].set_xlabel("ratio, up to the guarantee (logarithmic)")
        rows[-1][1].set_xlabel("ratio, close up")
        figure.legend(handles=[Line2D([], [], color=RED, ls="--", label="guarantee")], loc="outside upper right")
        return rendered(figure, "png")

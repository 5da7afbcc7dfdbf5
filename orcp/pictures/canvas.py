"""What all pictures share: a style in which names are never markup, and rendering without a display."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

INK, BLUE, ORANGE, RED, GREY = "#222222", "#2a6fb0", "#d9730d", "#c0282d", "#999999"
WIDTH = 10  # inches
_OTHER_SCRIPTS = ("Noto Sans CJK", "Noto Sans SC", "WenQuanYi", "Microsoft YaHei", "PingFang", "Arial Unicode")
_LOCK = threading.RLock()  # matplotlib's settings are global


@cache
def _fonts() -> list[str]:
    installed = sorted({font.name for font in font_manager.fontManager.ttflist})
    return ["DejaVu Sans", *[name for name in installed if name.startswith(_OTHER_SCRIPTS)][:3], "sans-serif"]


@contextmanager
def styled() -> Iterator[None]:
    settings: Any = {
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "none",
        "svg.hashsalt": "orcp",
        "font.family": _fonts(),
        "font.size": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlelocation": "left",
        "axes.titlesize": 10,
        "legend.frameon": False,
    }
    with _LOCK, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # a user's own style may write ticks as markup, which ours shows as text
        matplotlib.rcParams.update(settings)
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def label(name: str, longest: int = 24) -> str:
    text = "".join(character if character.isprintable() else "?" for character in name)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def colour(number: int) -> tuple[float, float, float, float]:
    """Light enough for dark text."""
    return matplotlib.colormaps["tab20"](2 * (number % 10) + 1)


def rendered(figure: Figure, format: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=format, dpi=130, metadata={"Date": None} if format == "svg" else None)
    return buffer.getvalue()

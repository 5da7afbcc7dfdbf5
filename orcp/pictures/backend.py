"""Loading matplotlib, whatever backend the environment names. Our pictures use none."""

import os
import sys
from contextlib import suppress


def load_matplotlib() -> None:
    """A notebook hands its MPLBACKEND to every command, and matplotlib will not load if that backend is absent."""
    if "matplotlib" in sys.modules or not (backend := os.environ.get("MPLBACKEND")):
        return
    del os.environ["MPLBACKEND"]
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):
        matplotlib.rcParams["backend"] = backend  # for the caller's own plots

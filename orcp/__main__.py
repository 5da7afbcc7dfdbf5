"""`python -m orcp` is the `orcp` command."""

from orcp.cli.main import run

run()

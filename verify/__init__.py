"""The judge: feasibility, objective values, lower-bound certificates and verdicts on guarantees.

It works on the instance as the user gave it, in exact arithmetic, and loads no solver.
"""

from verify.claims import Check, check

__all__ = ["Check", "check"]

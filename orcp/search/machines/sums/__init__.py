"""The weighted sum: a Lagrangian bound, and branching on time windows. Begin with `search.py`."""

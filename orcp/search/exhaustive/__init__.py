"""Exhaustive oracles: optima of instances with a handful of items, in microseconds. Hunts ask for millions."""

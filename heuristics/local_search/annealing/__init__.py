"""Compiled simulated annealing: one driver, and a file for each neighbourhood."""

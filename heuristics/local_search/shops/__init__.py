"""Compiled simulated annealing for shops."""

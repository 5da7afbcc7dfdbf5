"""Compiled simulated annealing for shops in which one order serves all machines."""

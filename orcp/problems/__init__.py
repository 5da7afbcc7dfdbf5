"""Instances, solutions and results: the data that every other package shares."""

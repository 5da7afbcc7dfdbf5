"""Searching a family for the instance on which an algorithm or a relaxation is worst."""

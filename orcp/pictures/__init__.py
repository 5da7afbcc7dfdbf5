"""Plots and the sweep report. Users' names are always plain text."""

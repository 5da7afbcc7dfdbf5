"""Proofs of optimality: the checker walks through all solutions that could beat a claim, and finds none.

docs/proofs.md is the guide. `layers.py` is the walk, `steps/` says what a solution is, and `bounds/` when a
beginning is hopeless. All numbers are integers, in the largest units that keep the instance whole.
"""

"""Compiled code that a user never has to think about: kernels, their cache, and running them under a clock.

A *compiled module* has a function `warm()` that runs each of its kernels once, on a tiny input. A kernel calls only
kernels of its own folder or of this one, so that the cache knows when it is stale.
"""

"""Compiled code that a user never has to think about: kernels, their cache, and running them under a clock.

A *compiled module* has a function `warm()` that runs each of its kernels once, on a tiny input. All LLVM IR is in
`vectors.py` and `intrinsics.py`.
"""

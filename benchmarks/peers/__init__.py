"""Models for general solvers. Each `solve` returns the proven optimum, or None; `accepts` says if it can try."""

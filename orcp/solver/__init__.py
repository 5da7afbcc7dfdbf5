"""The exact solve: presolve, warm start, certificate, engine, check."""

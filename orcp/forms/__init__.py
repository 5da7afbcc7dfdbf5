"""The solver side's view of an instance: indices for ids, integers for numbers. `verify` never uses it."""

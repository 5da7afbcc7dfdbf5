"""Branch and bound for covers: `set_cover/` where one element covers a set, and `generalized/` where it may not."""

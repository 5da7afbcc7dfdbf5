"""Dynamic programming over the jobs in the order of their starts, on one or several identical machines.

Some optimal schedule starts each job as early as its place in that order allows, on the machine that is free first. So
a layer starts one more job, and a state is all that the future depends on (`states.py`). Any precedence, releases and
jobs without length are allowed, and a cover is a network whose sets have no length.

- `moves.py` has the exchange arguments that bar a job from going next, and `dominance.py` those that drop a state.
- `beams.py` runs a pass of limited width. Passes grow wider until one drops nothing, and so is a proof.
- `sums/` bounds a weighted sum by Lagrangian relaxation, and `makespan/` asks whether a target can be met. Each has
  its own `search.py`, which is compiled apart.

No table has an entry for each unit of time, so the work does not depend on the size of the numbers.
"""

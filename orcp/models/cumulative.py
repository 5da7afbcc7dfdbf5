"""Several machines as one cumulative resource, which leaves no symmetry between them."""

from ortools.sat.python import cp_model

from orcp.models.timing import Timing


class Cumulative(Timing):
    name = "cumulative"

    def accepts(self) -> bool:
        return self.form.machines > 1

    def share_machines(self, intervals: list[cp_model.IntervalVar]) -> None:
        self.model.add_cumulative(intervals, [1] * len(intervals), self.form.machines)

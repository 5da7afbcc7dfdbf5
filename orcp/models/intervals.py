"""The textbook model for one machine. It takes any instance, and proves only small ones."""

from ortools.sat.python import cp_model

from orcp.models.timing import Timing


class Intervals(Timing):
    name = "intervals"

    def accepts(self) -> bool:
        return self.form.machines == 1

    def share_machines(self, intervals: list[cp_model.IntervalVar]) -> None:
        self.model.add_no_overlap(intervals)

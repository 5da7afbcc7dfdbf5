"""Formulas as plain precedence. What does not fit a job's two lists becomes a *gate*: a job without duration or
weight, which completes at the instant its condition is met. Gates are numbered after the jobs, and have no ids.
"""

from collections.abc import Mapping, Sequence

from orcp.forms.network import plain_condition
from orcp.problems.formulas import Condition, Formula, conjuncts
from orcp.problems.scheduling import Job

Waiting = tuple[Sequence[int], Sequence[int], int]  # after_all, after_any, need


def gated_conditions(jobs: Sequence[Job], index: Mapping[str, int]) -> list[Waiting]:
    """For each job, and then for each gate. Certificates name gates, so `verify.tasks` numbers them alike."""
    gates: list[Waiting] = []
    shared: dict[Formula, int] = {}

    def node(part: Condition) -> int:
        if isinstance(part, str):
            return index[part]
        if part not in shared:
            gates.append(plain_condition((), tuple(map(node, part.parts)), part.need))
            shared[part] = len(jobs) + len(gates) - 1
        return shared[part]

    def waiting(job: Job) -> Waiting:
        required, need = tuple(map(index.__getitem__, job.after_all)), job.need
        options = tuple(map(index.__getitem__, job.after_any))
        if job.after is not None:
            more = []
            for clause in conjuncts(job.after):
                if isinstance(clause, Formula) and not options:
                    options, need = tuple(map(node, clause.parts)), clause.need
                else:
                    more.append(node(clause))
            required = tuple(dict.fromkeys([*required, *more]))
        return plain_condition(required, options, need)

    own = [waiting(job) for job in jobs]
    return own + gates

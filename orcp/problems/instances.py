"""What holds for an instance of any of the three problems."""

from orcp.problems.cover import CoverInstance
from orcp.problems.errors import InputError, quoted
from orcp.problems.scheduling import SchedulingInstance
from orcp.problems.shop import ShopInstance

Instance = SchedulingInstance | CoverInstance | ShopInstance


def require_instance(value: object) -> None:
    if not isinstance(value, Instance):
        raise InputError(f"expected an instance, not {quoted(value)}; orcp.load reads one from a file")


def item_ids(instance: Instance) -> list[str]:
    """The ids of what gets ordered: elements or jobs."""
    if isinstance(instance, CoverInstance):
        return [element.id for element in instance.elements]
    return [job.id for job in instance.jobs]

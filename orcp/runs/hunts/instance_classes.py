"""The class that a hunt stays in: a family's, or that of the user's own instance."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from orcp.families.catalogue import named_family
from orcp.forms import structure
from orcp.forms.case import Case
from orcp.forms.cover import CoverForm
from orcp.forms.network import Network
from orcp.problems.cover import CoverInstance
from orcp.problems.errors import InputError
from orcp.problems.instances import Instance
from orcp.problems.scheduling import SchedulingInstance

Trait = Callable[[Case], bool]
_COVER_TRAITS: tuple[Trait, ...] = (
    lambda case: structure.laminar_parents(case.cover) is not None,
    lambda case: structure.is_vertex_cover(case.cover),
    lambda case: case.cover.has_needs and structure.all_but(case.cover) is not None,
)
_GRAPH_TRAITS: tuple[Callable[[Network], bool], ...] = (
    structure.is_and_only,
    structure.is_or_only,
    structure.is_bipartite,
    structure.is_inforest,
    structure.is_multitree,
    lambda network: structure.second_side(network) is not None,
)


@dataclass(frozen=True)
class InstanceClass:
    """`varies` names fields of the JSON form. The others stay as in `model`."""

    model: Instance
    varies: frozenset[str]
    contains: Trait
    largest: int  # of any number
    keeps_copies_apart: bool = False  # for a subject whose ties may fall otherwise once equal sets are merged

    @property
    def repeats_sets(self) -> bool:
        """Where weights must stay equal, a set's weight in a candidate stands for so many copies of it."""
        return isinstance(self.model, CoverInstance) and "weight" not in self.varies

    def with_free_weights(self) -> "InstanceClass":
        return replace(self, varies=self.varies | {"weight"})


def class_of_family(family: str, model: Instance, largest: int, has_fixed_machines: bool) -> InstanceClass:
    named = named_family(family)
    if not named.varies:
        raise InputError(f"the family {family} is a fixed construction, with no class to hunt in")
    varies = {*named.varies.split(), *(["machines"] if Case(model).is_shop and not has_fixed_machines else [])}
    return InstanceClass(model, frozenset(varies), named.contains, largest)


def class_of_instance(start: Instance, largest: int, has_fixed_machines: bool) -> InstanceClass:
    """The fields that the instance uses may change, and it keeps every structure that a theorem speaks of."""
    case = Case(start)
    traits: list[Trait] = []
    form = case.form
    if isinstance(form, CoverForm):
        traits += _COVER_TRAITS
        uses = {
            "elements": True,
            "need": form.has_needs,
            "cost": not form.has_equal_costs,
            "after_all": form.has_precedence,
        }
        uses["weight"] = len(set(form.weight)) > 1
    elif isinstance(form, Network):
        assert isinstance(start, SchedulingInstance)
        traits += [_of_network(trait) for trait in _GRAPH_TRAITS] if form.arc_count else []
        traits.append(_of_network(structure.has_unit_jobs))
        uses = {
            field: any(getattr(job, field) for job in start.jobs) for field in ("release", "after_all", "after_any")
        }
        uses |= {"duration": True, "need": any(job.need > 1 for job in start.jobs)}
        uses["weight"] = not form.makespan and len({job.weight for job in start.jobs}) > 1
    else:
        uses = {"durations": True, "weight": len(set(form.weight)) > 1, "machines": not has_fixed_machines}
        uses["release" if form.has_one_release_a_job else "releases"] = form.has_releases
    kept = [trait for trait in traits if trait(case)]
    varies = frozenset(field for field, is_used in uses.items() if is_used)
    return InstanceClass(
        replace(start, name="", comment=""), varies, lambda case: all(each(case) for each in kept), largest
    )


def is_within(own: InstanceClass, family: InstanceClass, example: Instance) -> bool:
    """Whether an instance uses only what a family may change. Weights are free: they can stand for repeated sets."""
    is_alike = all(
        getattr(own.model, name, None) == getattr(example, name, None) for name in ("objective", "preemption")
    )
    free = family.varies | {"weight", "machines", *(["release"] if "releases" in family.varies else [])}
    uses = own.varies - ({"need"} if Case(example).is_cover and Case(example).cover.has_needs else set())
    return type(own.model) is type(example) and is_alike and uses <= free and family.contains(Case(own.model))


def _of_network(trait: Callable[[Network], bool]) -> Trait:
    return lambda case: trait(case.network)

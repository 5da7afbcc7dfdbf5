"""A network as the arrays that kernels read."""

from typing import NamedTuple

import numpy as np

from orcp.forms.network import Lists, Network, ascending, inverted
from orcp.forms.timeline import earliest
from orcp.search.subsets.states import Array


class Jobs(NamedTuple):
    """The jobs must be numbered by falling density. Conditions are those of `Network.conditions`.

    Item i has the entries of a list from first[i] up to first[i + 1].
    """

    duration: Array
    weight: Array
    release: Array
    head: Array  # the earliest start, given releases and precedence
    by_head: Array
    length_class: Array  # equal for jobs of equal duration, and below the number of jobs
    first_owned: Array
    owner: Array  # for each condition, the job that waits for it
    need: Array
    first_option: Array
    options: Array  # the jobs that count towards each condition
    first_served: Array
    served: Array  # the conditions that each job counts towards


def _flattened(lists: Lists) -> tuple[Array, list[int]]:
    return np.cumsum([0, *map(len, lists)]), [item for items in lists for item in items]


def jobs_of(network: Network) -> Jobs:
    head, owner = earliest(network).start, [job for job, _, _ in network.conditions]
    options = [options for _, options, _ in network.conditions]
    columns = (
        *(network.duration, network.weight, network.release, head, ascending(head)),
        np.unique(network.duration, return_inverse=True)[1],
        *(np.searchsorted(owner, range(network.size + 1)), owner, [need for _, _, need in network.conditions]),
        *_flattened(options),
        *_flattened(inverted(options, network.size)),
    )
    return Jobs(*(np.array(column, np.int64) for column in columns))

"""`orcp.sweep`."""

from collections.abc import Callable, Iterable
from contextlib import closing, nullcontext
from os import PathLike
from pathlib import Path

from orcp.formats.native import from_json
from orcp.formats.saving import save, writing
from orcp.forms.case import Case
from orcp.problems import limits
from orcp.problems.errors import InputError
from orcp.problems.numbers import Numeric, amount, whole
from orcp.runs.own_algorithm import Choice, as_list, chosen
from orcp.runs.sweeps import executors, journal
from orcp.runs.sweeps.summary import Summary, is_violation, summarise
from orcp.runs.sweeps.tasks import Record, Settings
from orcp.runs.trial import require_runnable
from orcp.solver.options import TIME_LIMIT, Options


def sweep(
    family: str,
    sizes: Iterable[int],
    count: int = 100,
    *,
    seed: int = 0,
    output: str | PathLike[str] | None = None,
    algorithms: Choice | Iterable[Choice] | None = None,
    guarantee: Numeric | None = None,
    machines: int | None = None,
    time_limit: float = TIME_LIMIT,
    workers: int | None = None,
    engine: str = "auto",
    prove: bool = False,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
    epsilon: Numeric | None = None,
) -> Summary:
    """Certify many instances of a family.

    Parameters
    ----------
    family, machines : as for `generate`.
    sizes, count, seed : `count` instances of each size, with the seeds from `seed` on.
    output : a file that gets the records as they arrive. The same call resumes from it.
    algorithms, guarantee, engine, prove, epsilon : as for `certify`.
    time_limit : seconds for each instance.
    workers : how many instances run at a time; by default one for each core.
    scheduler : the address of a Dask scheduler, whose workers then do the work.
    progress : is called with the number done and the total.

    Returns
    -------
    The `records`, the `violations` and `errors` among them, and `table()`.

    >>> import orcp
    >>> summary = orcp.sweep("mssc", [5, 6], 3, algorithms="density-greedy", workers=1)
    >>> len(summary.records), len(summary.violations)
    (6, 0)
    """
    options = Options(time_limit, workers, seed, engine)
    settings = Settings(
        family,
        list(dict.fromkeys(whole(size, "a size", 1) for size in sizes)),
        whole(count, "the count", 1),
        options.seed,
        machines,
        as_list(algorithms),
        None if guarantee is None else amount(guarantee, "the guarantee"),
        options.time_limit,
        engine,
        bool(prove),
        None if epsilon is None else amount(epsilon, "epsilon"),
    )
    _validate(settings)
    path = None if output is None else Path(output)
    with journal.opened(path, settings.to_json()) if path else nullcontext() as file:
        records: list[Record] = list(file.records) if file else []
        for record in records:
            _save_if_violated(record, path)
        done = {(record["size"], record["seed"]) for record in records}
        keys = [key for key in settings.keys if key not in done]
        remote = scheduler is not None and keys
        source = (
            executors.on_cluster(settings, keys, scheduler or "")
            if remote
            else executors.locally(settings, keys, options.threads)
        )
        with closing(source):
            for record in source:
                _save_if_violated(record, path)
                if file:
                    file.append(record)
                records.append(record)
                if progress:
                    progress(len(records), len(done) + len(keys))
    return summarise(records)


def _validate(settings: Settings) -> None:
    """What would fail on every instance fails here, once."""
    if not settings.sizes:
        raise InputError("a sweep needs at least one size")
    limits.check_count(len(settings.sizes) * settings.count, "instances")
    algorithms = chosen(settings.algorithms, settings.guarantee, settings.epsilon)
    for size in settings.sizes:
        case = Case(settings.instance((size, settings.seed)))
        for algorithm in algorithms:
            require_runnable(algorithm, case)


def witness_path(output: Path, record: Record) -> Path:
    return output.with_name(f"{output.stem}-violations") / f"size{int(record['size'])}-seed{int(record['seed'])}.json"


def _save_if_violated(record: Record, output: Path | None) -> None:
    if output and is_violation(record):
        path = witness_path(output, record)
        with writing(path):
            path.parent.mkdir(exist_ok=True)
        save(from_json(record.get("instance")), path)

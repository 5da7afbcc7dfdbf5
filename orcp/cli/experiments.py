"""The commands that work on families: generate, families, sweep, hunt and report."""

from pathlib import Path
from typing import Annotated

import typer

import orcp
from orcp.cli import parameters as p
from orcp.cli.reading_options import with_reading_options
from orcp.formats.reading import Reading

_MOST_LISTED = 5


def generate(
    family: p.FamilyName, size: p.Size, seed: p.Seed = 0, machines: p.Machines = None, output: p.Output = None
) -> None:
    """Write a seeded instance of a family."""
    from orcp.cli.batch import write_instance

    write_instance(orcp.generate(family, size, seed, machines=machines), output)


def families() -> None:
    """List the families."""
    from orcp.cli import terminal
    from orcp.families.catalogue import FAMILIES

    terminal.say(*terminal.table(("family", "instances"), ((name, each.about) for name, each in FAMILIES.items())))


def sweep(
    family: p.FamilyName,
    sizes: Annotated[str, typer.Option(metavar="N,N,...", help="The numbers of jobs or elements.")],
    count: Annotated[int, typer.Option(metavar="N", help="Instances of each size.")] = 100,
    seed: p.Seed = 0,
    output: Annotated[str, typer.Option("--output", "-o", metavar="OUT", help="Written as it goes.")] = "runs.jsonl",
    algorithms: p.Algorithms = None,
    guarantee: p.Guarantee = None,
    epsilon: p.Epsilon = None,
    machines: p.Machines = None,
    time_limit: p.TimeLimit = 60,
    workers: p.Workers = None,
    engine: p.Engine = "auto",
    prove: Annotated[bool, typer.Option("--prove", help="Prove each optimum, as `orcp solve --prove` does.")] = False,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    as_json: p.Json = False,
) -> None:
    """Certify many instances of a family. The same command resumes."""
    from orcp.cli import own_code, terminal
    from orcp.problems.numbers import whole

    rules = own_code.choices(algorithms or [], guarantee)
    with terminal.working() as show, terminal.logged_warnings():

        def progress(done: int, total: int) -> None:
            show(f"{done} of {total} instances")
            if not terminal.is_live() and 10 * done // total > 10 * (done - 1) // total:
                terminal.warn(f"{done} of {total} instances")

        summary = orcp.sweep(
            family,
            [whole(size, "a size", 1) for size in sizes.split(",")],
            count,
            seed=seed,
            output=output,
            algorithms=rules,
            guarantee=guarantee,
            epsilon=epsilon,
            machines=machines,
            time_limit=time_limit,
            workers=workers,
            engine=engine,
            prove=prove,
            scheduler=scheduler,
            progress=progress,
        )
    rows, violations, errors = summary.table(), summary.violations, summary.errors
    if as_json:
        for row in rows:
            terminal.say_json(row)
    elif rows:
        terminal.say(*terminal.table(list(rows[0]), (row.values() for row in rows)))
    for remark in summary.remarks():
        terminal.warn(remark)
    for record in errors[:_MOST_LISTED]:
        terminal.warn(f"size {record['size']}, seed {record['seed']}: {record['error']}")
    if violations:
        from orcp.runs.sweeps.sweeping import witness_path

        terminal.warn(f"those with a violation are saved; the first is {witness_path(Path(output), violations[0])}")
    raise typer.Exit(1 if violations or errors else 0)


@with_reading_options
def hunt(
    family: Annotated[str | None, typer.Argument(metavar="[FAMILY]", help="One of `orcp families`.")] = None,
    size: Annotated[int | None, typer.Option(metavar="N", help="The number of jobs or elements.")] = None,
    start: Annotated[str | None, typer.Option(metavar="FILE", help="Begin from this instance, in its class.")] = None,
    algorithm: p.Algorithm = None,
    relaxation: Annotated[str | None, typer.Option(metavar="NAME", help="Hunt for this LP's gap instead.")] = None,
    guarantee: p.Guarantee = None,
    epsilon: p.Epsilon = None,
    *,
    reading: Reading,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds in all.")] = 60,
    workers: p.Workers = None,
    steps: Annotated[int | None, typer.Option(metavar="N", help="Stop annealing after N candidates.")] = None,
    seed: p.Seed = 0,
    as_json: p.Json = False,
    output: Annotated[str | None, typer.Option("--output", "-o", metavar="OUT", help="Save the instance.")] = None,
) -> None:
    """Search a class for its worst instance, and shrink that. A shop's machines vary unless --machines is given."""
    from orcp.cli import batch, own_code, terminal, views
    from orcp.formats.saving import check_writable
    from orcp.problems.instances import item_ids

    rule = own_code.choices([algorithm], guarantee)[0] if algorithm is not None else None
    if output is not None:
        check_writable(output, [start, *reading.files()] if start else [])
    if start is None and reading != Reading(machines=reading.machines):
        raise orcp.InputError("the options for reading a file need --start")
    first = None if start is None else batch.loaded(start, reading).instance
    with terminal.working() as show:
        found = orcp.hunt(
            family,
            size,
            algorithm=rule,
            relaxation=relaxation,
            guarantee=guarantee,
            epsilon=epsilon,
            machines=reading.machines,
            time_limit=time_limit,
            start=first,
            workers=workers,
            steps=steps,
            seed=seed,
            progress=lambda worst: show(f"worst ratio so far: {views.ratio(worst.ratio)}"),
        )
    value, optimum, claim = map(terminal.shown, (found.value, found.optimum, found.guarantee))
    outcome = found.failure or f"ratio {views.ratio(found.ratio)} (value {value}, optimum {optimum})"
    verdict = (
        "" if found.guarantee is None else f"; the guarantee {claim} {'is violated' if found.violated else 'holds'}"
    )
    if as_json:
        terminal.say_json(found.to_json())
    else:
        terminal.say(f"worst instance, of size {len(item_ids(found.instance))}: {outcome}{verdict}")
    if found.unshrunk:
        terminal.warn(f"before it was shrunk, the ratio was {views.ratio(found.unshrunk.ratio)}; --json has both")
    if not found.proof and not found.failure:
        terminal.warn("the proof of its optimum did not finish in time; run `orcp certify --prove` on it")
    if output is not None:
        orcp.save(found.instance, output)
    elif not as_json:
        batch.write_instance(found.instance, None)
    raise typer.Exit(1 if found.violated else 0)


def report(
    runs: Annotated[str, typer.Argument(metavar="RUNS", help="The file of a sweep.")],
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="OUT", help="An .html, .csv or .tsv file.")
    ] = "report.html",
) -> None:
    """Turn a sweep into one self-contained page, or a table."""
    from orcp.cli import terminal

    orcp.report(runs, output)
    terminal.say(f"wrote {output}")

"""Benchmark files that become concurrent open shops."""

from collections import defaultdict
from fractions import Fraction

from orcp.formats.tokens import Tokens
from orcp.problems import limits
from orcp.problems.numbers import Number
from orcp.problems.shop import ShopInstance, ShopJob

# The file gives no link rate. 8 ms for a megabyte is 1 Gbit/s.
MILLISECONDS_PER_MEGABYTE = 8


def read_orders(text: str) -> ShopInstance:
    """`machines orders`, then a line of durations for each order."""
    tokens = Tokens(text)
    header = tokens.row("the header 'machines orders'", 2)
    machines, count = tokens.count(header[0], "machines"), tokens.count(header[1], "orders")
    tokens.count(str(machines * count), "operations", limits.OPERATIONS)
    jobs = [
        ShopJob(number, [tokens.amount(word, "a duration") for word in tokens.row(f"order {number}", machines)])
        for number in range(1, count + 1)
    ]
    tokens.finish(f"{count} orders")
    return ShopInstance(jobs, machines)


def read_coflow(text: str) -> ShopInstance:
    """`ports coflows`, then `id arrival_ms n mappers... n reducer:MB...`.

    Machine p is port p sending, and machine ports + p is port p receiving. Times are milliseconds.
    """
    tokens = Tokens(text)
    header = tokens.row("the header 'ports coflows'", 2)
    ports, count = tokens.count(header[0], "ports", limits.UNLISTED), tokens.count(header[1], "coflows")
    tokens.count(str(2 * ports * count), "operations", limits.OPERATIONS)
    coflows = [_coflow(tokens, ports) for _ in range(count)]
    tokens.finish(f"{count} coflows")
    jobs = [
        ShopJob(name, [load.get(machine, 0) for machine in range(2 * ports)], release=arrival)
        for name, arrival, load in coflows
    ]
    return ShopInstance(jobs, 2 * ports, preemption="any")


def _coflow(tokens: Tokens, ports: int) -> tuple[str, Number, dict[int, Number]]:
    name = tokens.word("a coflow")
    arrival = tokens.amount(tokens.word("an arrival time"), "the arrival time")
    mappers = [tokens.label(word, "port", ports, first=0) for word in tokens.counted_words("mappers")]
    if not mappers:
        raise tokens.error(f"coflow {name} has no mapper")
    load: dict[int, Number] = defaultdict(int)
    for word in tokens.counted_words("reducers"):
        port, colon, size = word.partition(":")
        if not colon:
            raise tokens.error("a reducer should be 'port:megabytes'")
        time = tokens.amount(size, "a size") * MILLISECONDS_PER_MEGABYTE
        load[ports + tokens.label(port, "port", ports, first=0)] += time
    tokens.end_row(f"coflow {name}")
    share = Fraction(sum(load.values()), len(mappers))
    for mapper in mappers:
        load[mapper] += share
    return name, arrival, load

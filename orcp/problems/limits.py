"""Hard limits on input. Each is checked as soon as the count is known, and before the items are built."""

from orcp.problems.errors import InputError

MEMORY = 2500  # megabytes for a search or a proof, unless the user says otherwise
FILE_BYTES = 256 * 2**20
ITEMS = 5_000_000  # jobs, elements, sets or machines
OPERATIONS = 20_000_000  # jobs times machines in a shop
UNLISTED = 100_000  # vertices or ports that a header announces and the body never mentions
GENERATED = 1_000_000  # the size of a generated instance
FORMULA_DEPTH = 12
NESTING = 30  # of JSON, in which a formula takes two levels for each of its own
DIGITS = 40  # of a number in an instance, and of the common denominator of all its numbers
RESULT_DIGITS = 400  # results multiply and add the instance's numbers


def check_count(count: int, what: str, limit: int | None = None) -> int:
    limit = ITEMS if limit is None else limit
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}")
    return count

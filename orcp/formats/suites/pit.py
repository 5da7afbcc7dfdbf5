"""PIT's mutations.xml, written with its full mutation matrix."""

from xml.etree.ElementTree import Element

from orcp.formats.suites.suite import Source, Suite
from orcp.formats.suites.xml_files import elements
from orcp.problems.errors import InputError


def read_pit(source: Source) -> Suite:
    suite = Suite("mutant")
    for number, mutation in enumerate(elements(source.data, "mutation"), 1):
        if mutation.find("killingTests") is None:
            raise InputError("it has only the first test that kills each mutant; run PIT with fullMutationMatrix=true")
        killing = _tests(mutation, "killingTests")
        suite.tests |= killing | _tests(mutation, "succeedingTests")
        place = ":".join(filter(None, map(mutation.findtext, ("mutatedClass", "lineNumber"))))
        suite.add(f"{place}#{number}", killing)
    return suite


def _tests(mutation: Element, tag: str) -> dict[str, None]:
    """PIT does not escape its separator, but a bar in a test's parameters stands within brackets."""
    names: list[str] = []
    unclosed = 0
    pieces = list(filter(None, (mutation.findtext(tag) or "").strip().split("|")))
    for piece in pieces:
        names.append(f"{names.pop()}|{piece}" if unclosed > 0 else piece)
        unclosed = max(0, unclosed + piece.count("[") - piece.count("]"))
    return dict.fromkeys(pieces if unclosed else names)

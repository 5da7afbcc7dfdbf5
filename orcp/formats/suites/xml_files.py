"""XML from other programs, with no entities and nothing fetched."""

import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from orcp.problems import limits
from orcp.problems.errors import InputError


def elements(data: bytes, tag: str) -> Iterator[Element]:
    """Each is emptied afterwards, so that memory does not grow with the file."""
    depth = inside = 0
    try:
        for event, element in iterparse(io.BytesIO(data), ("start", "end")):
            step = 1 if event == "start" else -1
            depth, inside = depth + step, inside + step * (element.tag == tag)
            limits.check_count(depth, "levels of XML", limits.NESTING)
            if event == "end" and element.tag == tag:
                yield element
            if event == "end" and not inside:
                element.clear()
    except DefusedXmlException:
        raise InputError("the XML defines entities, which are not read") from None
    except ParseError as error:
        raise InputError(f"line {error.position[0]}: not valid XML: {str(error).partition(':')[0]}") from None
    except InputError:
        raise
    except (LookupError, ValueError) as error:
        raise InputError(f"the XML's encoding cannot be read: {error}") from None

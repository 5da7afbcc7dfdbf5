"""What the headings of a table mean."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase

from orcp.formats.loaded import plural


@dataclass(frozen=True)
class Meaning:
    """A firm meaning always holds. Any other gives way where its heading may well name a machine or a set."""

    field: str | None = None
    is_firm: bool = False
    noun: str | None = None


_FIRM = {
    "id": "id name",
    "job": "job task course order customer",
    "element": "element test test_case document item",
    "set": "set requirement intent fault",
    "duration": "duration processing_time length time seconds minutes hours days weeks",
    "weight": "weight",
    "release": "release release_date release_time",
    "after_all": "after_all",
    "after_any": "after_any",
    "need": "need",
    "cost": "cost",
    "comment": "comment comments note notes remark remarks description",
}
_LIKELY = {
    "job": "activity",
    "element": "test_method test_class test_file test_suite",
    "set": "line branch mutant mutation statement function method block bug defect failure feature condition "
    "goal target topic subtopic",
    "duration": "dur proc_time processing_duration run_time running_time execution_time exec_time elapsed elapsed_time "
    "service_time burst_time estimated_duration estimated_time expected_duration expected_time time_estimate "
    "ms millis milliseconds sec secs mins hrs months",
    "weight": "wt",
    "release": "release_day arrival arrival_time arrival_date ready_time ready_date earliest_start available_from",
    "after": "after prerequisite prereq predecessor pred immediate_predecessor preceded_by preceding_activity "
    "precedence depends depends_on dependency deps requires blocked_by",
    "covered": "covered killed detected hit hit_count count",
    # The rest are no fields: a table that has one is refused until an option settles it.
    "due dates": "due_date due_time deadline delivery_date delivery_time promised_date tardiness lateness slack",
    "setup times": "setup setup_time changeover changeover_time lag",
    "successor lists": "successor immediate_successor followed_by",
    "resources or assigned machines": "resource resource_name machine assignee assigned_to capacity",
    "fixed end times": "end end_time end_date finish_time finish_date completion completion_time",
    "perhaps weight": "priority prio importance urgency value profit penalty rank score severity price revenue",
    "perhaps duration": "credit credit_hours ects units effort work workload size points story_points estimate "
    "quantity qty amount total sum total_time lead_time",
    "perhaps release": "start start_time start_date ready available date order_date",
}
_SYMBOLS = {"p": "duration", "w": "weight", "r": "release", "d": "due dates"}
_TELLING_WORDS = {
    "due": "due dates",
    "deadline": "due dates",
    "priority": "perhaps weight",
    "credits": "perhaps duration",
}
_NAMED = ("job", "element", "set")
_ID_ENDING = re.compile(r"(id|name|no|nr|number|code)$")
_OWNER = re.compile(r"^(job|task|course|order|activity|testcase|test)")
_UNIT = re.compile(r"(in)?(ms|s|secs?|seconds|mins?|minutes|h|hrs|hours|days|weeks|months)$")


def _vocabulary() -> dict[str, Meaning]:
    """By spelling without word breaks, so that `DueDate` and `due date` are one."""
    found = {}
    for spellings, is_firm in (_LIKELY, False), (_FIRM, True):
        for field, names in spellings.items():
            for name in names.split():
                noun = name.replace("_", " ") if field in _NAMED else None
                found[plural(name).replace("_", "")] = Meaning(field, False, noun)
                found[name.replace("_", "")] = Meaning(field, is_firm, noun)
    return found


_VOCABULARY = _vocabulary()


def plain_name(heading: str) -> str:
    """The headings `After All` and `Duration (h)` become after_all and duration."""
    without_unit = re.sub(r"[(\[][^()\[\]]*[)\]]$", "", unicodedata.normalize("NFKC", heading))
    return "_".join(re.findall(r"[^\W_]+", without_unit.lower()))


def meaning_of(heading: str) -> Meaning:
    """What a heading means by itself. A single letter means nothing without its neighbours."""
    if heading.startswith("# "):
        return Meaning("comment", True)
    words = plain_name(heading).split("_")
    name = "".join(words)
    if name in _VOCABULARY:
        return _VOCABULARY[name]
    if stem := _VOCABULARY.get(_ID_ENDING.sub("", name)):
        if stem.is_firm and words[-1] in ("id", "name"):
            return stem
        if stem.field in (*_NAMED, "after"):
            return replace(stem, is_firm=False)
    if re.fullmatch("[pwrd]_?[ji]", "_".join(words)) and (len(words) > 1 or heading[1:2] not in "JI"):
        return Meaning(_SYMBOLS[name[0]])
    owned = _OWNER.sub("", name)
    for part, fields in (owned, ("duration", "weight", "release", "cost")), (_UNIT.sub("", owned), ("duration",)):
        if part in _VOCABULARY and _VOCABULARY[part].field in fields:
            return Meaning(_VOCABULARY[part].field)
    return Meaning(next((_TELLING_WORDS[word] for word in words if word in _TELLING_WORDS), None))


def meanings_of(header: Sequence[str]) -> list[Meaning]:
    found = [meaning_of(heading) for heading in header]
    names = [plain_name(heading) for heading in header]
    letters = {column: name for column, name in enumerate(names) if len(name) == 1 and name in ascii_lowercase}
    if letters.get(0) not in _SYMBOLS:
        letters.pop(0, None)  # the ids, as in j,p,w
    if _are_symbols([header[column][0] for column in letters]):
        for column, letter in letters.items():
            found[column] = Meaning(_SYMBOLS.get(letter))
    # Beside `assembly time`, `test time` is one more machine.
    endings = {name.rpartition("_")[2] for name, meaning in zip(names, found) if "_" in name and not meaning.field}
    for column, name in enumerate(names):
        if found[column] == Meaning("duration") and "_" in name and name.rpartition("_")[2] in endings - {"j", "i"}:
            found[column] = Meaning()
    return found


def _are_symbols(letters: list[str]) -> bool:
    """p, w and r are the field's symbols; but P, Q and R, or a, b, c and d, are names."""
    written = "".join(letters)
    if set(written.lower()) <= _SYMBOLS.keys():
        return True
    return written not in ascii_lowercase and len(set(written) & set("pwr")) > 1


def corner_meanings(heading: str) -> list[Meaning]:
    """A matrix's corner may name the rows and then the columns: `test / mutant`."""
    parts = [meaning_of(part.strip()) for part in re.split(r"[/\\]", heading)]
    return parts if len(parts) == 2 and {part.field for part in parts} == {"element", "set"} else []

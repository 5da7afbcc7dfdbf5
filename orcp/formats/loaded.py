"""What a reader returns when it has more to say than the instance."""

from dataclasses import dataclass, replace

from orcp.problems.instances import Instance


@dataclass(frozen=True)
class Nouns:
    """The file's own word, in the singular, for each kind of item."""

    job: str = "job"
    element: str = "element"
    set: str = "set"


@dataclass(frozen=True)
class Loaded:
    """The notes say what was assumed or left out. Neither they nor the nouns are part of the instance."""

    instance: Instance
    notes: tuple[str, ...] = ()
    nouns: Nouns = Nouns()

    def after(self, *notes: str) -> "Loaded":
        """With these earlier notes in front of its own."""
        return replace(self, notes=(*notes, *self.notes))

"""Reading the numbers of a plain-text benchmark file, with the line of each for messages."""

from collections.abc import Iterator, Sequence

from orcp.problems import limits
from orcp.problems.errors import InputError, quoted
from orcp.problems.numbers import Number, amount, whole


class Tokens:
    """The words of a text. Blank lines, and lines that begin with one of `comments`, are passed over."""

    def __init__(self, text: str, comments: tuple[str, ...] = ("#",)) -> None:
        self.line = 0
        self._lines = self._content(text, comments)
        self._words: list[str] = []  # of the current line, last first

    def _content(self, text: str, comments: tuple[str, ...]) -> Iterator[list[str]]:
        start = number = 0
        while start < len(text):  # no split of the whole text: a bad header should fail at once
            end = text.find("\n", start)
            end = len(text) if end < 0 else end
            words, start, number = text[start:end].split(), end + 1, number + 1
            if words and not words[0].startswith(comments):
                self.line = number
                yield words[::-1]

    def error(self, cause: object) -> InputError:
        return InputError(f"line {max(self.line, 1)}: {cause}")

    def has_more(self) -> bool:
        self._words = self._words or next(self._lines, [])
        return bool(self._words)

    def word(self, what: str) -> str:
        if not self.has_more():
            raise self.error(f"the file ends where {what} should follow")
        return self._words.pop()

    def row(self, what: str, length: int | None = None) -> list[str]:
        """The rest of this line, or else the next line."""
        words = [self.word(what), *reversed(self._words)]
        self._words = []
        if length is not None and len(words) != length:
            raise self.error(f"{what} should have {length} entries, not {len(words)}")
        return words

    def end_row(self, what: str) -> None:
        """After a row that may wrap. One that has lost a number takes the next row's first, and ends in mid-line."""
        if self._words:
            raise self.error(f"{what} ends in the middle of this line; a number is missing or surplus, here or above")

    def finish(self, expected: str) -> None:
        if self.has_more():
            raise self.error(f"the file goes on after the {expected} that its header announces")

    def amount(self, word: str, what: str) -> Number:
        try:
            return amount(int(word) if _is_plain(word) else word, what)
        except InputError as error:
            raise self.error(error) from None

    def whole(self, word: str, what: str) -> int:
        try:
            return whole(int(word) if _is_plain(word) else word, what)
        except InputError as error:
            raise self.error(error) from None

    def count(self, word: str, what: str, limit: int | None = None) -> int:
        value = self.whole(word, f"the number of {what}")
        try:
            return limits.check_count(value, what, limit)
        except InputError as error:
            raise self.error(error) from None

    def label(self, word: str, what: str, count: int, first: int = 1) -> int:
        """One of `count` things that are numbered from `first`."""
        value = self.whole(word, what)
        if not first <= value < first + count:
            raise self.error(f"{what} {quoted(value)} is not between {first} and {first + count - 1}")
        return value

    def labels(self, words: Sequence[str], what: str, count: int) -> list[int]:
        """Labels from 1, each kept once."""
        return list(dict.fromkeys(self.label(word, what, count) for word in words))

    def counted_words(self, what: str) -> list[str]:
        """A count and then as many words, wrapped over lines in any way."""
        count = self.count(self.word(f"the number of {what}"), what)
        return [self.word(f"one of {count} {what}") for _ in range(count)]


def _is_plain(word: str) -> bool:
    return word.isdecimal() and len(word) < 19

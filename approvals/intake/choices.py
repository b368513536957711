"""The choices of a reading, and their answers. The engine proposes; a person decides."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

from approvals.intake import numbers
from approvals.intake.columns import Unclear
from approvals.intake.vocabulary import key
from calc.schema import Refused

Answers = Mapping[str, str]


@dataclass
class Choice:
    """One part of a reading. Without `options` it takes any text. With a `question` it has to be answered.

    Only `lasting` answers go into a layout; the others belong to one file. `names` are the other keys that it goes
    by, such as a column's heading and position. An answer to a question that is `optional` may be left out.
    """

    key: str
    title: str
    value: str
    options: Mapping[str, str] | None = None
    kind: Literal["file", "column", "row"] = "file"
    lasting: bool = True
    question: str = ""
    optional: bool = False
    hint: str = ""
    place: str = ""
    names: list[str] = field(default_factory=list)

    def ask(self, question: str) -> None:
        """Besides what is asked already."""
        self.question = f"{self.question} {question}".strip()

    def option_for(self, answer: str) -> str | None:
        """An option may be given by its words, and in any spelling."""
        if self.options is None or answer in self.options:
            return answer
        spelt = {key(word): value for value, label in self.options.items() for word in (label, value) if key(word)}
        return spelt.get(key(answer))


class Questionnaire:
    """`answers` are by the keys of its choices, and `mapping` by their other names.

    `layouts` gives the answers that are saved for a structure.
    """

    def __init__(
        self, mapping: Answers | None, answers: Answers | None, layouts: Callable[[str], Answers] | None
    ) -> None:
        self.mapping, self.answers, self.layouts = dict(mapping or {}), dict(answers or {}), layouts
        self.saved: dict[str, str] = {}
        self.choices: dict[str, Choice] = {}
        self._asking = False

    @property
    def open(self) -> list[Choice]:
        return [each for each in self.choices.values() if each.question]

    @contextmanager
    def asking(self) -> Iterator[None]:
        """Within it, a reader goes on with what is likeliest, so that all questions are asked in one round.

        While one is open, any other refusal may be only a consequence of the wrong guess.
        """
        outermost, self._asking = not self._asking, True
        try:
            yield
        except Refused:
            if not (outermost and self.open):
                raise
        finally:
            self._asking = not outermost
        if outermost and self.open:
            sentences = (each for choice in self.open for each in re.split(r"(?<=\.) (?=[“A-Z])", choice.question))
            raise Unclear(" ".join(dict.fromkeys(sentences)), [each.title for each in self.open])

    def answer(self, name: str) -> str | None:
        return self.answers.get(name) or self.saved.get(name)

    def given(self, name: str, other_names: Sequence[str]) -> str:
        """The answer for this file itself, or nothing."""
        return self.answers.get(name) or next((self.mapping[x] for x in other_names if x in self.mapping), "")

    def layout(self) -> dict[str, str]:
        """The answers that hold for any file of this structure."""
        return {
            name: choice.value
            for name, choice in self.choices.items()
            if choice.lasting and (name in self.saved or self.given(name, choice.names))
        }

    def choose(self, choice: Choice) -> str:
        """Offers the choice, and gives its answer or else its proposal."""
        self.choices[choice.key] = choice
        given = self.given(choice.key, choice.names)
        saved = self.saved.get(choice.key) if choice.lasting else None
        answer = given or saved
        if answer and (option := choice.option_for(answer)):
            choice.value, choice.question = option, ""
        elif given:
            offered = "; ".join(list(choice.options or ())[:20])
            choice.question = f"{choice.title}: “{given[:60]}” is none of {offered}."
        return choice.value

    def number(self, choice: Choice) -> float | None:
        """For a choice that takes a number."""
        proposed = choice.value
        given = self.choose(choice)
        value = numbers.read(given.replace(",", "."), ".")
        if given and value is None:
            choice.question = f"{choice.title}: “{given[:60]}” is not a number."
            value = numbers.read(proposed, ".")
        return None if value is None else float(value)

"""Approval numbers under the 1958 Agreement, Schedule 4."""

import re
from abc import ABC
from typing import Annotated, ClassVar

from approvals.fields import Json
from approvals.regulations.base import Regulation
from approvals.regulations.dossier import Preset
from approvals.text import Line, matching, titled
from calc.law import Edition, editions
from calc.schema import Model, parse, refuse

TwoDigits = Annotated[Line, matching("[0-9]{2}", "Must be two digits.")]


class Numbering(Model):
    series: Annotated[TwoDigits, titled("Series of amendments", "That of the edition, unless you must print another.")]
    supplement: Annotated[TwoDigits, titled("Supplement")]


# The member state, the act, the act that amends it with the letters of the standard, and the serial.
_EU_NUMBER = r"e[0-9]{1,2}(\*[0-9]{2,4}/[0-9]{1,4}[A-Z0-9/]{0,12}){1,2}\*[0-9]{4,6}"


def serial_in(number: str, before_the_serial: str, example: str) -> int | None:
    """Of any series of the Regulation. An EU number's serial is of another count, so it gives none."""
    if re.fullmatch(_EU_NUMBER, number):
        return None
    found = re.fullmatch(rf"(?:{before_the_serial})([0-9]{{4,6}})", number)
    if found is None or not int(found[1]):
        forms = f"{example}, with any series, or like e3*715/2007*2018/1832AP*0123"
        refuse("number", message=f"Under this rule set, a number without its extension reads like {forms}.")
    return int(found[1])


def presets_of(regulation: str, name: str, model: type[Model], settings: Json) -> dict[str, Preset]:
    """One for each edition, by its key."""
    return {
        each.key: Preset(
            f"{name}, {each.series} series",
            parse(model, {"edition": each.key, "numbering": {"series": each.series, "supplement": "00"}, **settings}),
        )
        for each in editions(regulation)
    }


class UnRegulation(Regulation, ABC):
    """Its rule set has a section `numbering`."""

    un_number: ClassVar[int]
    needs_country_number = True
    document_title = "Communication"

    def series(self, rules: Json, authority_id: str, country_number: int | None) -> str:
        return f"E{country_number}*{self.un_number}"

    def approval_number(self, rules: Json, country_number: int | None, serial: int, year: int) -> str:
        numbering = rules["numbering"]
        return f"E{country_number}*{self.un_number}R{numbering['series']}/{numbering['supplement']}*{serial:04}"

    def serial_of(self, rules: Json, country_number: int | None, number: str) -> int | None:
        """Older approvals read like 83R-070123."""
        forms = rf"E{country_number}\*{self.un_number}R[0-9]{{2}}/[0-9]{{2}}\*|{self.un_number}R-[0-9]{{2}}"
        return serial_in(number, forms, self.approval_number(rules, country_number, 123, 0))

    def series_in(self, number: str) -> str | None:
        found = re.match(rf"(?:E[0-9]+\*)?{self.un_number}R-?([0-9]{{2}})", number)
        return found[1] if found else None

    def laid_down(self, edition: Edition, rules: Json) -> Json:
        return {"numbering": {**rules["numbering"], "series": edition.series}}

    def bars_move(self, approved: Json, rules: Json) -> bool:
        return super().bars_move(approved, rules) or rules["numbering"]["series"] < approved["numbering"]["series"]

    def mark_number(self, rules: Json, serial: int) -> str:
        return f"{self.un_number} R – {rules['numbering']['series']}{serial:04}"

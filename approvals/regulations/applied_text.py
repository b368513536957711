"""Says which text a rule set applies, and where its numbers and settings depart from that."""

from approvals.fields import Json
from approvals.regulations.base import Regulation
from calc.law import Edition
from calc.verdict import listed


def named(edition: Edition) -> str:
    return f"{edition.title} ({'adopted' if edition.adopted else 'a proposal, and not adopted law'})"


def other_series(law: Regulation, rules: Json, number: str) -> str | None:
    """If an approval number would make its reader think of another text."""
    edition, series = law.edition(rules), law.series_in(number)
    if edition.series is None or series == edition.series:
        return None
    names = f"the {series} series of amendments" if series else "another act"
    return f"The approval number names {names}, which is not the text that is applied."


def remarks(law: Regulation, rules: Json, number: str = "") -> list[str]:
    """What the reader of an approval with this number must know, besides the name of the edition."""
    own = [x.label.partition(" / ")[0] for x in law.departures(rules) if not x.name.startswith("numbering")]
    settings = f"The authority has laid down its own: {listed(dict.fromkeys(f'“{x}”' for x in own))}." if own else ""
    found = (law.edition(rules).caveat, other_series(law, rules, number) if number else None, settings)
    return [each for each in found if each]


def statement(law: Regulation, rules: Json, number: str = "") -> str:
    return "\n".join([f"{named(law.edition(rules))}.", *remarks(law, rules, number)])


def needs_saying(law: Regulation, rules: Json, number: str) -> bool:
    """An adopted text that the number names needs no word on the form."""
    return not law.edition(rules).adopted or bool(remarks(law, rules, number))

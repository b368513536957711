"""The short references within a sentence, such as "Annex 6, 1.2.3.7", as the applied edition numbers them."""

import re

from calc.law import cited
from calc.texts import GTR15, GTR15_ANNEXES, R154, apart


def annex(number: int, passage: str) -> str:
    """A passage of one of the GTR's annexes, without the name and the edition of its text."""
    clause, _ = apart(cited(GTR15_ANNEXES[number](passage)))
    return clause.removeprefix(f"{GTR15.name}, ").removeprefix(f"{R154.name}, ")


def recited(sentence: str) -> str:
    """A constant sentence, with its bracketed references as `annex` gives them."""
    return re.sub(r"\(Annex (\d), ([^()]+)\)", lambda found: f"({annex(int(found[1]), found[2])})", sentence)

"""The legal texts, each with the edition that the calculations follow."""

import re

_EDITIONS: dict[str, None] = {}


class Text:
    def __init__(self, name: str, edition: str) -> None:
        self.name, self.edition = name, edition
        _EDITIONS[edition] = None

    def __call__(self, passage: str) -> str:
        return f"{self.name}, {passage} ({self.edition})"

    def replaced(self, words: str, other: "Text") -> str:
        """These words, citing the same passages of the other text in place of this one."""
        # A passage may have brackets, but does not run on into the next clause.
        pattern = rf"{re.escape(self.name)}, ((?:(?!UN GTR No\.|UN Regulation No\.).)+?) \({re.escape(self.edition)}\)"
        return re.sub(pattern, lambda found: other(found[1]), words)


GTR15 = Text("UN GTR No. 15", "proposal for Amendment 6")
GTR15_ANNEX_1 = Text("UN GTR No. 15, Annex 1", "working draft of July 2019")
GTR15_ANNEX_2 = Text("UN GTR No. 15, Annex 2", GTR15_ANNEX_1.edition)
GTR15_ANNEX_6 = Text("UN GTR No. 15, Annex 6", "proposal for Amendment 6")
GTR15_ANNEX_7 = Text("UN GTR No. 15, Annex 7", "working draft of July 2019")
GTR15_ANNEXES = {
    1: GTR15_ANNEX_1,
    2: GTR15_ANNEX_2,
    4: Text("UN GTR No. 15, Annex 4", GTR15.edition),
    6: GTR15_ANNEX_6,
    7: GTR15_ANNEX_7,
    8: Text("UN GTR No. 15, Annex 8", GTR15.edition),
}
R154 = Text("UN Regulation No. 154", "proposal for the 04 series, October 2025")
R154_ANNEX_B4 = Text("UN Regulation No. 154, Annex B4", R154.edition)
GTR2 = Text("UN GTR No. 2", "proposal for Amendment 4")
R83 = Text("UN Regulation No. 83", "07 series")
R101 = Text("UN Regulation No. 101", "Supplement 8 and Revision 3")


def apart(clause: str) -> tuple[str, str]:
    """The clause without its edition, and the edition if it names one."""
    edition = next((each for each in _EDITIONS if f" ({each})" in clause), "")
    return clause.replace(f" ({edition})", ""), edition

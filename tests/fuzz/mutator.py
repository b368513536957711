"""Changes whole cells and lines. Changing bytes alone seldom gives a name, a unit or a number that is known."""

import random
import re

from approvals.intake import vocabulary

WORDS = [word for name in ("phases", "quantities", "roles", "facts") for word in vocabulary.meanings(name)]
NUMBERS = "0 1 2 -1 0.5 1,500 1e-99 9e99 1e308 nan inf -9999 65535 36000 46093.5 12:59:59 1:00"
UNITS = "[g] [km] [g/km] [mg/km] [%] [s] [ms] [km/h] [A] [mA] [Ah] [#/km]"
OTHERS = "|-|*|#N/A|#REF!|x 0.1|x 1e20|2026-03-12 1:00:00|Low|High|Total|Bag 1|CO2|²|\0"
CELLS = [*NUMBERS.split(), *UNITS.split(), *OTHERS.split("|")]


def mutated(data, seed):
    chance = random.Random(seed)
    lines = [re.split(rb"([,;\t]| {2,})", line) for line in data[1:].split(b"\n")]
    for _ in range(chance.randint(1, 4)):
        number = chance.choice([0, 0, chance.randrange(len(lines))])
        line, new = lines[number], chance.choice(chance.choice([WORDS, CELLS, CELLS])).encode()
        place = 2 * chance.randrange((len(line) + 1) // 2)
        match chance.randrange(7):
            case 0:
                line[place] = new
            case 1:
                line[place] += b" " + new
            case 2:
                lines.insert(chance.randint(0, len(lines)), list(line))
            case 3:
                lines.insert(number, [new])
            case 4:
                lines = lines[:number] + lines[number + 1 :] or lines
            case 5:
                for each in lines[number + 1 :]:
                    each[place : place + 1] = [new]
            case 6:
                for each in lines:
                    each += [b"".join(line[1:2]) or b",", *each[place : place + 1]]
    return data[:1] + b"\n".join(map(b"".join, lines))

"""What a laboratory measures over one NEDC. UN Regulations Nos. 83 and 101 both read it."""

from collections.abc import Collection, Iterable, Sequence
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from calc.bags import GASES, Sampled, one_of
from calc.derivation import MEASURED, Figure, Figures, Log, numbered
from calc.exact import total
from calc.particles import Counter, Filter
from calc.quantities import QUANTITIES, Charge, Co, Co2, Distance, FuelDensity, Nmhc, Nox, Pm, Pn, Thc, label_of
from calc.r83.fuels import BAGS
from calc.schema import Model, Problem, absent, grid, number, report
from calc.texts import R83

PARTS = {"urban": "Urban", "extra_urban": "Extra-urban"}
_INSTRUMENTS = {"pm_mg_km": "filter", "pn_per_km": "counter"}
_PER_KM = (*GASES, *_INSTRUMENTS)
_SUMMED = ("distance_km", "reess_charge_ah")
GasMass = Annotated[
    float, number("Gas consumed", "kg", "Where petrol is burnt too. R83, Annex 12, 3.2.7.", ge=0, le=50)
]
_CLAUSE, _COUNT = R83("Annex 4a, 6.6.3"), R83("Annex 4a, 6.6.8")


def _particle_problems(readings: "NedcPart | R83Readings") -> list[Problem]:
    problems = []
    for name, instrument in _INSTRUMENTS.items():
        if raw := getattr(readings, instrument):
            problems += one_of((name,), getattr(readings, name), raw)
    if readings.counter and readings.counter.background_per_cm3 is not None:
        why = "Type approval allows no background correction of PN (Annex 4a, 6.2.5)."
        problems.append(Problem(("counter", "background_per_cm3"), why))
    return problems


class NedcPart(Sampled):
    pm_mg_km: Pm | None = None
    pn_per_km: Pn | None = None
    reess_charge_ah: Charge | None = None
    filter: Annotated[Filter | None, Field(title="PM filter of this part, in place of PM")] = None
    counter: Annotated[Counter | None, Field(title="Particle counter, in place of PN")] = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        """In place of the inherited rule, since a hybrid can drive a part without CO₂."""
        problems = self.lacks(["distance_km"]) + _particle_problems(self)
        if self.bag:
            twice = [name for name in GASES if getattr(self, name) is not None]
            problems += [Problem((name,), "Give either masses or the bag, not both.") for name in twice]
            if self.bag.cutter:
                problems.append(Problem(("bag", "cutter"), "R83 has no equations for a cutter."))
        elif self.filter or self.counter:
            problems.append(absent("bag", message="A filter or a counter needs the bag's volume."))
        report(problems)
        return self

    def has(self, name: str) -> bool:
        return not self.lacks([name]) or bool(name in _INSTRUMENTS and getattr(self, _INSTRUMENTS[name]))


class NedcParts(Model):
    urban: Annotated[NedcPart, Field(title="Urban (Part One)")]
    extra_urban: Annotated[NedcPart, Field(title="Extra-urban (Part Two)")]


class Measured(NamedTuple):
    combined: dict[str, Figure]
    parts: dict[str, dict[str, Figure]]


class WholeCycle(Model):
    distance_km: Distance | None = None
    co2_g_km: Co2 | None = None
    co_mg_km: Co | None = None
    thc_mg_km: Thc | None = None
    nmhc_mg_km: Nmhc | None = None
    nox_mg_km: Nox | None = None
    pm_mg_km: Pm | None = None
    pn_per_km: Pn | None = None
    reess_charge_ah: Charge | None = None
    gas_mass_kg: GasMass | None = None


class _InParts(Model):
    parts: Annotated[NedcParts | None, grid("Parts of the cycle", "columns")] = None


class R83Readings(WholeCycle, _InParts):  # The fields of the last base come first.
    """Each quantity is given once: for the whole cycle, or for both parts."""

    filter: Annotated[Filter | None, Field(title="PM filter of the whole cycle, in place of PM")] = None
    counter: Annotated[Counter | None, Field(title="Particle counter of the whole cycle, in place of PN")] = None
    fuel_density_kg_l: FuelDensity | None = None

    @model_validator(mode="after")
    def _each_once(self) -> Self:
        problems, parts = _particle_problems(self), self.by_part.values()
        problems += [
            Problem((name,), "Give this for the whole cycle or for its parts, not both.")
            for name in (*_PER_KM, *_SUMMED)
            if self._has(name) and any(part.has(name) for part in parts)
        ]
        if (self.filter or self.counter) and not (parts and all(part.bag for part in parts)):
            problems.append(absent("parts", message="A filter or a counter needs the volumes of both bags."))
        report(problems)
        return self

    @property
    def by_part(self) -> dict[str, NedcPart]:
        return self.parts.given() if self.parts else {}

    def _has(self, name: str) -> bool:
        return getattr(self, name) is not None or bool(name in _INSTRUMENTS and getattr(self, _INSTRUMENTS[name]))

    def lacks(self, names: Iterable[str], fuel: str | None) -> list[Problem]:
        """What keeps these quantities of the whole cycle from being worked out."""
        problems = [
            Problem(("parts", key, "bag"), "Name a test fuel that has bag constants in R83, or give masses.")
            for key, part in self.by_part.items()
            if part.bag and fuel not in BAGS.fuels
        ]
        for name in dict.fromkeys(names):
            if not self._has(name):
                without = [absent("parts", key, name) for key, part in self.by_part.items() if not part.has(name)]
                by_parts = self.parts and (name not in _INSTRUMENTS or len(without) < len(PARTS))
                problems += without if by_parts else [absent(name)]
        return problems

    def figures(self, log: Log, fuel: str | None) -> Measured:
        parts = {}
        for key, part in self.by_part.items():
            own = log.within(key, PARTS[key].lower())
            parts[key] = found = part.figures(own, BAGS, fuel or "")
            found |= _particles(own, part, [found], found["distance_km"])
        combined = log.quantities({name: x for name, x in self.given().items() if name in QUANTITIES}, MEASURED)
        each = list(parts.values())
        for name in (*_SUMMED, *_PER_KM):
            if each and all(name in part for part in each):
                combined[name] = summed(log, name, each, _CLAUSE) if name in _SUMMED else by_distance(log, name, each)
        if each:
            combined |= _particles(log, self, each, combined["distance_km"])
        return Measured(combined, parts)


def _particles(log: Log, raw: NedcPart | R83Readings, parts: Sequence[Figures], distance: Figure) -> Figures:
    found = {}
    if raw.filter:
        found["pm_mg_km"] = raw.filter.mass(log, "r83", parts, distance)
    if raw.counter:
        volumes = numbered("V", [part["volume_l"] for part in parts])
        volume = log.step("counted_l", "Volume counted", "l", total(volumes.values()), "Σ V", _COUNT, **volumes)
        found["pn_per_km"] = raw.counter.count(log, volume, distance, _COUNT)
    return found


def summed(log: Log, name: str, parts: Sequence[Figures], clause: str) -> Figure:
    terms = numbered("x", [part[name] for part in parts])
    return log.step(name, *QUANTITIES[name], total(terms.values()), " + ".join(terms), clause, **terms)


def by_distance(log: Log, name: str, parts: Sequence[Figures], clause: str = _CLAUSE) -> Figure:
    """The whole amount over the whole distance."""
    values, distances = [part[name] for part in parts], [part["distance_km"] for part in parts]
    value = total([x * d for x, d in zip(values, distances, strict=True)]) / total(distances)
    terms = numbered("M", values) | numbered("d", distances)
    return log.step(name, label_of(name), values[0].unit, value, "Σ (M × d) / Σ d", clause, **terms)


def to_measure(limited: Collection[str]) -> list[str]:
    """The quantities that these limits rest on."""
    names = [name for name in limited if name != "thc_nox_mg_km"]
    return [*names, "thc_mg_km"] if "thc_nox_mg_km" in limited else names

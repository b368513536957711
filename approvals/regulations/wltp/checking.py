"""What ties the calculations of a WLTP document together, for its verifier."""

import math
from collections.abc import Mapping
from contextlib import suppress
from itertools import product
from typing import get_args

from approvals.fields import Json, describe
from approvals.layout import Outcome
from approvals.regulations.dossier import FAMILY, Computed
from approvals.regulations.wltp import factors, tables
from approvals.regulations.wltp.package import ROLES
from approvals.regulations.wltp.rules import WltpRules, without_particulates
from calc.cycles import PHASE_LABELS
from calc.quantities import POLLUTANTS, label_of
from calc.schema import Refused, parse
from calc.wltp.gas import REFERENCE_GASES
from calc.wltp.judging import THREE
from calc.wltp.regions import Group

FROM_THE_RULE_SET = ("phases", "dco2", "rcb_rule", "fc_equation", "round_factors")


_FURTHER = {"second_fuel": "second fuel", "second_gas": "fuel B or G25"}


def _named(key: str) -> str:
    role, *rest = key.split(":")
    return ", ".join([f"Vehicle {role}", *(_FURTHER.get(each) or factors.NAMES.get(each, each) for each in rest)])


def certified(outcomes: Mapping[str, Outcome]) -> dict[str, str]:
    values = {
        f"{_named(key)}: {words}{label_of(name)}, {label}": outcome.steps[step].text
        for key, outcome in outcomes.items()
        for level, words in tables.LEVELS.items()
        for name in tables.BY_PERIOD
        for period, label in PHASE_LABELS.items()
        if "emissions" in outcome.result and (step := f"final.{level}{name}.{period}") in outcome.steps
    }
    values |= {
        f"{_named(key)}: family correction factor": outcome.steps["final.factor"].text
        for key, outcome in outcomes.items()
        if "final.factor" in outcome.steps
    }
    steps = outcomes[FAMILY].steps if FAMILY in outcomes else {}
    for slot, fuel in {"": "", **_FURTHER}.items():
        for level, words in tables.LEVELS.items():
            prefix, title = "_".join(filter(None, (slot, level.rstrip(".")))), ", ".join(filter(None, ("Family", fuel)))
            names = {name: f"{prefix}.final.{name}".lstrip(".") for name in POLLUTANTS}
            values |= {f"{title}: {words}{label_of(n)}": steps[step].text for n, step in names.items() if step in steps}
    return values


def _rows(rules: WltpRules) -> list[dict[str, float]]:
    """Every set of limits that the rule set can give a vehicle."""
    masses, rows = (rules.class1_up_to_kg, rules.class2_up_to_kg, math.inf), []
    for direct in (True, False):
        if rules.phases == 4:
            rows += [rules.limits("N1", m, i, direct) for m in masses for i in ("positive", "compression")]
        for group, fuel in product(get_args(Group), ("petrol", "diesel", "other")) if rules.three_phases else ():
            with suppress(Refused):
                assert rules.three_phases
                rows.append(rules.three_phases.limits_for(group, fuel, direct_injection=direct))
    return rows


def contradictions(computed: Mapping[str, Computed], settings: Json, whole: bool) -> list[str]:
    rows, found = _rows(parse(WltpRules, settings)), []
    first_fuels = {computed[key].input.get("fuel") for key in (*ROLES, FAMILY) if key in computed}
    if settings["phases"] == 4 and first_fuels and first_fuels <= REFERENCE_GASES.keys():
        rows += [without_particulates(row) for row in rows]
    for subject, (data, _) in computed.items():
        names = [n for n in (*FROM_THE_RULE_SET, "family_emissions") if n in data and data[n] != settings[n]]
        names += ["correct_to_target"] * _other_step_2b(data, settings)
        differing = [f"setting “{describe(WltpRules).label((name,))}”" for name in names]
        parts = [data, *data.get("further", []), data.get(THREE) or {}]
        differing += ["limits"] * any(_other_limits(part, rows, subject) for part in parts)
        unused = [*(f"the rule set's {name}" for name in differing), *_other_factors(subject, computed)]
        title = _named(subject) if subject.partition(":")[0] in ROLES else subject
        found += [
            f"The calculation of {'the family' if subject == FAMILY else title} does not use {x}." for x in unused
        ]
    if FAMILY not in computed or not (family := computed[FAMILY].input).get("limits"):
        return found
    further = {each["key"]: each for each in family.get("further", [])}
    for slot, level, role in product(("", *_FURTHER), tables.LEVELS, "HLM"):
        key = "_".join(filter(None, (slot, level.rstrip("."))))
        member = (further.get(key, {}) if key else family).get(f"vehicle_{role.lower()}")
        own = computed.get(f"{role}:{slot}" if slot else role)
        own = None if own and level and THREE not in own.outcome.result else own
        if (own and not member) or (member and not own and (whole or member.get("tested", True))):
            found.append(f"Vehicle {role} stands in only one of the family's and the vehicles' calculations.")
        elif member and own and not _carries(member, own.outcome, level):
            found.append(f"The family's calculation does not start from the results of vehicle {role}.")
    return found


def _other_step_2b(data: Json, settings: Json) -> bool:
    """Only a calculation from the readings of an engine alone, on a fuel with carbon, can have that step."""
    can = "rcb_rule" in data and data.get("powertrain", "combustion") == "combustion" and data["fuel"] != "hydrogen"
    return can and ("correct_to_target" in data) != settings.get("correct_to_target", False)


def _other_limits(part: Json, rows: list[dict[str, float]], subject: str) -> bool:
    """On hydrogen only NOx is limited. What a communication has of the ATCT does not name its fuel."""
    hydrogen = part.get("fuel") == "hydrogen" or ("fuel" not in part and ":atct" in subject)
    allowed = rows + [{"nox_mg_km": row["nox_mg_km"]} for row in rows if hydrogen and "nox_mg_km" in row]
    return bool(part.get("limits")) and part["limits"] not in allowed


def _other_factors(subject: str, computed: Mapping[str, Computed]) -> list[str]:
    """Where a Type 1 result has other factors than the campaigns beside it gave."""
    data, slot = computed[subject].input, subject.partition(":")[2]
    if "deterioration" not in data:
        return []
    if slot == "second_gas":
        slot = "second_fuel" if f"{subject[0]}:second_fuel" in computed else ""
    ki, atct = (computed.get(":".join(filter(None, ("H", kind, slot)))) for kind in ("ki", "atct"))
    found = []
    if ki and any(value != ki.outcome.result.get("ki", {}).get(name) for name, value in data["ki"].items()):
        found.append("the Ki of its campaign")
    if atct and data.get("atct_factor") not in (None, atct.outcome.result.get("factor", 1)):
        found.append("the factor of its ATCT")
    return found if subject[0] == "H" else []


def _carries(member: Json, outcome: Outcome, level: str) -> bool:
    result = tables.of_level(outcome, level)
    means = result.get("mean_emissions", {})
    return (
        (
            "measured_co2_g_km" not in member
            or math.isclose(member["measured_co2_g_km"], outcome.steps[f"{level}mean.combined"].value)
        )
        and member.get("co2_g_km") == result.get("co2_g_km", {}).get("combined")
        and set(means) == set(member["emissions"])
        and all(math.isclose(member["emissions"][name], mean, abs_tol=1e-9) for name, mean in means.items())
    )

"""A member of a gas family is tested on one gas, and rests on its parent: Annex 6, 1.1.2.2, and R154, 6.3.6.3."""

from collections.abc import Iterator

from approvals.fields import Json, describe
from approvals.regulations.dossier import Dossier
from approvals.regulations.requirements import Basis, Evidence, Requirement
from approvals.regulations.wltp.fuelling import fuellings
from approvals.regulations.wltp.package import Package
from approvals.regulations.wltp.requirements._terms import is_open
from approvals.regulations.wltp.sheets import FamilySheet
from calc.exact import exact, fixed, plain
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import POLLUTANTS, label_of
from calc.texts import GTR15_ANNEX_6, R154

_SHARED = ("metering", "catalyst", "maker", "kind", "control_unit")
_PRINTED_DECIMALS = 4  # Of r, in the parent's communication.


def _is_member(dossier: Dossier) -> bool:
    standing = dossier.sheet.get("gas", {}).get("standing")
    return standing == "member" and is_open(dossier, sections=("gas", "engine"))


def _gas(dossier: Dossier) -> str | None:
    return next((on.fuel for on in fuellings(dossier.sheet) if on.gas), None)


def _parent(dossier: Dossier) -> Dossier | None:
    """Only an approval that was tested on both reference gases of the member's fuel is one."""
    number = dossier.sheet["gas"].get("parent_approval")
    other = dossier.sibling(number) if number else None
    if other is None or other.sheet.get("gas", {}).get("standing") != "parent":
        return None
    return other if _gas(other) == _gas(dossier) else None


def _has_parent(dossier: Dossier) -> bool:
    return _is_member(dossier) and _parent(dossier) is not None


def _ratios(dossier: Dossier) -> Iterator[str]:
    parent, stated = _parent(dossier), dossier.sheet["gas"]
    if "parent_approval" not in stated:
        yield "A member of a gas family needs the approval number of its parent."
        return
    if parent is None or parent.family is None:
        yield f"{stated['parent_approval']} is no approval of a parent on this gas, by this authority and manufacturer."
        return
    for name in POLLUTANTS:
        if name in stated["ratios"] and (step := parent.family.steps.get(f"r.final.{name}")):
            own, approved = (fixed(x, _PRINTED_DECIMALS) for x in (stated["ratios"][name], step.value))
            if own != approved:
                yield f"The ratio r of {label_of(name)} is given as {own}, but the parent has {approved}."


def _system(dossier: Dossier) -> Json:
    return dict(dossier.sheet["gas"].get("system", {}))


def _label(name: str) -> str:
    return describe(FamilySheet).label(("gas", "system", name))


def _plainly(value: str) -> list[str]:
    return value.casefold().split()


def _power(dossier: Dossier, parent: Dossier) -> Iterator[str]:
    """6.3.6.3.1 (c) and (d)."""
    own, others = _system(dossier), _system(parent)
    share = exact(dossier.sheet["engine"]["rated_power_kw"]) / exact(parent.sheet["engine"]["rated_power_kw"])
    what = "power"
    if own.get("metering") == "per_cylinder" and "cylinders" in own and "cylinders" in others:
        share, what = share * others["cylinders"] / own["cylinders"], "power per cylinder"
    least, most = in_force(WltpEdition).gas_power_share.value
    if not exact(least) <= share <= exact(most):
        yield f"Its {what} is {fixed(share, 3)} times the parent's, and must be from {plain(least)} to {plain(most)}."


def _differences(dossier: Dossier) -> Iterator[str]:
    parent = _parent(dossier)
    assert parent
    if Package.of(dossier).limits("H", _gas(dossier)) != Package.of(parent).limits("H", _gas(parent)):
        yield "It is subject to other emission limits than its parent."
    yield from _power(dossier, parent)
    if dossier.sheet["engine"]["catalytic_converter"] and not parent.sheet["engine"]["catalytic_converter"]:
        yield "It has a catalyst, and its parent has none."
    own, others = _system(dossier), _system(parent)
    for name in _compared(dossier):
        if name in own and name in others and _plainly(own[name]) != _plainly(others[name]):
            yield f"{_label(name)} differs from the parent's."


def _compared(dossier: Dossier) -> list[str]:
    return [name for name in _SHARED if name != "catalyst" or dossier.sheet["engine"]["catalytic_converter"]]


def _unrecorded(dossier: Dossier) -> Iterator[str]:
    parent = _parent(dossier)
    assert parent
    names = _compared(dossier)
    if _system(dossier).get("metering") == "per_cylinder":
        names.append("cylinders")
    for whose, each in (("The member's", dossier), ("The parent's", parent)):
        if lacking := [_label(name) for name in names if name not in _system(each)]:
            yield f"{whose} data lack: {'; '.join(lacking)}."


_SHEETS = (Evidence("sheets"),)
REQUIREMENTS = (
    Requirement(
        key="wltp.gas_parent",
        clause=GTR15_ANNEX_6("1.1.2.1.4 and 1.1.2.2"),
        title="A member of a gas family has an approved parent, and that parent's ratios r",
        basis=Basis.DATA,
        check=_ratios,
        applies=_is_member,
        when="A member of a gas family",
        evidence=_SHEETS,
    ),
    Requirement(
        key="wltp.gas_member",
        clause=f"{GTR15_ANNEX_6('1.1.2.2.1')}; {R154('6.3.6.3.1')}",
        title="It has its parent's limits, catalyst and gas fuelling system, and a power near the parent's",
        basis=Basis.DATA,
        check=_differences,
        applies=_has_parent,
        when="A member of a gas family, once its parent is found",
        evidence=_SHEETS,
    ),
    Requirement(
        key="wltp.gas_system",
        clause=R154("6.3.6.3.1 (c) to (g)"),
        title="The gas fuelling systems of the member and of its parent are described",
        basis=Basis.RECORD,
        check=_unrecorded,
        applies=_has_parent,
        when="A member of a gas family, once its parent is found",
        evidence=_SHEETS,
    ),
)

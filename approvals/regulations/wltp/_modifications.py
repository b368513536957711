"""What an amendment changes in an approved family, apart from its test vehicles: R154, 7.1 and 7.4.1."""

from collections.abc import Iterator

from approvals.fields import Change, changes, describe
from approvals.hashing import fingerprint
from approvals.regulations.dossier import Dossier
from approvals.regulations.wltp import extension, family, tables
from approvals.regulations.wltp.kinds import kind_of
from approvals.regulations.wltp.package import ADDED, ROLES, Package
from approvals.regulations.wltp.sheets import FamilySheet
from approvals.regulations.wltp.worksheets import WORKSHEETS
from calc.exact import exact, fixed, plain
from calc.law import in_force
from calc.law.gtr15_amendment_6 import WltpEdition
from calc.quantities import QUANTITIES

_DESCRIPTIVE = ("general.", "description.lubricant", "description.drawings")


def _gear_speeds(dossier: Dossier) -> list[float]:
    return list(dossier.sheet["transmission"]["gear_speeds_kmh"])


def changes_gearing(dossier: Dossier) -> bool:
    return dossier.previous is not None and _gear_speeds(dossier) != _gear_speeds(dossier.previous)


def gearing_outside(dossier: Dossier) -> Iterator[str]:
    """6.3.2.1.2 (c) and (d). The gearing first approved stands for the most commonly installed one."""
    approved, now = _gear_speeds(dossier.original), _gear_speeds(dossier)
    if len(now) != len(approved):
        yield f"The transmission has {len(now)} gears, and that of the family has {len(approved)}."
        return
    most = in_force(WltpEdition).nv_ratios_within_pct.value
    for gear, (before, after) in enumerate(zip(approved, now, strict=True), 1):
        difference = 100 * abs(exact(before) / exact(after) - 1)  # An n/v ratio is the inverse of the gear's speed.
        if difference > exact(most):
            yield (
                f"The n/v ratio of gear {gear} differs by {fixed(difference, 2)} % from that first approved,"
                f" and {plain(most)} % is allowed."
            )


def added_above_limits(dossier: Dossier) -> Iterator[str]:
    """6.3.10: a vehicle that is added takes the family's emissions, and has the limits of its own mass."""
    for each in extension.additions(dossier):
        added = each.sheet[ADDED]
        running = added["mass_in_running_order_kg"]
        package = Package.of(dossier).weighing(
            mass_in_running_order_kg=min(running, added.get("least_running_mass_kg", running)),
            max_mass_kg=added.get("least_max_mass_kg", added["test_mass_kg"]),
        )
        for part in family.parts(dossier):
            results = [tables.of_level(dossier.results[part.on.key(role)], part.level) for role in dossier.vehicles]
            subject = ", ".join(filter(None, (f"“{added['name']}”", part.title)))
            for name, limit in package.limits("H", part.on.fuel, 3 if part.level else None).items():
                label, unit = QUANTITIES[name]
                means = [result["mean_emissions"].get(name) for result in results]
                if None in means:
                    yield f"{subject}: it has a limit for {label}, and a test vehicle has no such result."
                elif max(means) > limit:
                    yield (
                        f"{subject}: {label} of {max(means):.4g} {unit} in the family's tests is above {limit:g},"
                        " the limit of its own mass."
                    )


def left_to_decide(dossier: Dossier) -> list[str]:
    """7.1.1: every change that is neither descriptive nor judged by a rule. A field that is new here counts too."""
    if dossier.previous is None:
        return []
    judged = (f"{ADDED}.", *(extension.GEARING if changes_gearing(dossier) else ()))
    found = [
        change
        for change in changes(describe(FamilySheet), dossier.previous.sheet, dossier.sheet)
        if not change.name.startswith((*_DESCRIPTIVE, *judged))
    ]
    for key, (title, model) in kind_of(dossier.sheet).items_for(dossier).items():
        found += changes(describe(model), dossier.previous.evidence.get(key, {}), dossier.evidence.get(key, {}), title)
    found += _worksheets(dossier.previous, dossier)
    return [f"{x.label} changes from “{x.before or '—'}” to “{x.after or '—'}”." for x in found]


def _worksheets(previous: Dossier, dossier: Dossier) -> Iterator[Change]:
    """Those of a vehicle that is tested again are part of its test."""
    tested = extension.tested_roles(dossier)
    old, new = ({(WORKSHEETS[x.kind].slot, x.role): x for x in each.worksheets} for each in (previous, dossier))
    for slot, entered in {**old, **new}.items():
        was, now = (f"Hash {fingerprint(each[slot].data)[:8]}" if slot in each else "" for each in (old, new))
        if was != now and entered.role not in tested:
            title = ": ".join(filter(None, (ROLES.get(entered.role), WORKSHEETS[entered.kind].title)))
            yield Change(entered.kind, title, was, now)

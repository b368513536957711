"""How many sample lots an in-service check needs, and when the next is due (R83, 9.3.4 and 9.3.5)."""

from datetime import date
from typing import Annotated

from pydantic import Field

from calc.conformity.dates import Day, months_after
from calc.derivation import DECLARED, Derived, Figure, Log
from calc.law import in_force
from calc.law.r83_07 import R83Edition
from calc.schema import Model, flag, number

Registrations = Annotated[
    int, number("Registrations", "", "In the year; for monitors, in the sampling period (Table 4).", ge=1, le=10**8)
]


class LotsInput(Model):
    registrations: Registrations
    last_check_began: Annotated[Day, Field(title="The last check began on", description="9.3.4.")] | None = None
    extended_without_test: Annotated[bool, flag("Covered by an extension that needed no test", "9.3.4.")] = False


class LotsResult(Derived):
    sample_lots: int
    vehicles_per_monitor_lot: int
    next_check_by: date | None


def monitor_lot(log: Log, registrations: int) -> Figure:
    count = log.given("registrations", "Registrations", "", registrations, DECLARED)
    edition = in_force(R83Edition)
    below, (small, large) = (
        edition.monitor_small_lot_below_registrations.value,
        edition.monitor_small_and_large_lot.value,
    )
    size, label = small if count < below else large, "Fewest vehicles in a lot for in-use performance"
    formula, clause = f"{small} if R < {below}, else {large}", edition.clause(edition.monitor_small_and_large_lot)
    return log.step("monitor_lot", label, "", size, formula, clause, R=count)


def calculate(data: LotsInput) -> LotsResult:
    log = Log()
    size, count = monitor_lot(log, data.registrations), log.figure("registrations")
    edition = in_force(R83Edition)
    (one, two), clause = (
        edition.sample_lots_up_to_registrations.value,
        edition.clause(edition.sample_lots_up_to_registrations),
    )
    formula = f"1 if R ≤ {one}, 2 if R ≤ {two}, else 3"
    lots = log.step("lots", "Sample lots", "", 1 + (count > one) + (count > two), formula, clause, R=count)
    months = edition.in_service_interval_months
    if data.extended_without_test:
        months = edition.in_service_interval_if_extended_months
    log.given("interval", "Longest time between two checks", "months", months.value, edition.clause(months))
    due = months_after(data.last_check_began, months.value) if data.last_check_began else None
    return LotsResult(
        sample_lots=int(lots), vehicles_per_monitor_lot=int(size), next_check_by=due, derivation=log.steps
    )

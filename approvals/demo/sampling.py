"""Takes one conformity check through its steps, with fictional results."""

import random
from datetime import timedelta
from typing import Self

from django.core.files.base import ContentFile
from django.utils import timezone

from approvals.demo.world import World
from approvals.fields import Json, merged
from approvals.models import Approval, ConformityCheck, Organisation, User
from approvals.regulations.conformity import measured
from approvals.services.conformity import check_decisions, checks
from approvals.services.conformity.check_files import CheckFile
from calc.conformity.selection import Selection, TailpipeSelection

_USUAL = {
    "co_mg_km": 268.0,
    "thc_mg_km": 31.0,
    "nmhc_mg_km": 24.0,
    "nox_mg_km": 23.0,
    "pm_mg_km": 0.45,
    "pn_per_km": 1.3e11,
}

INFORMATION = {
    "representative": "Demo homologation engineer, Příkladná 1, Vzorov; carmaker@example.org",
    "models": "Rusalka 1.4",
    "vin_prefixes": "XXSZZZNX0V",
    "approvals": "This approval, without extensions, field fixes or recalls.",
    "collected": "The last twelve months",
    "built": "2022 and 2023",
    "procedure": {
        "location": "From the dealers' service records.",
        "selection": "By Appendix 3, 2.",
        "tests": "Type I, on market fuel.",
        "acceptance": "By Appendix 4.",
        "areas": "Examplia and Fictiva.",
        "sampling": "One lot, of 3 to 20 vehicles.",
    },
    "results": "Three vehicles of up to 40000 km kept the limits: see part 3 of the report.",
    "obd_records": "No fault code was stored.",
}
PLAN = {
    "identifier": "RC-0417",
    "vehicle_types": "All vehicles of this type that were built in 2022 and 2023.",
    "changes": "The rear oxygen sensor is replaced by one with a sealed reference. Study 17 shows the effect.",
    "informing_owners": "By letter, with addresses from the national registers.",
    "conditions": "None apply.",
    "owner_procedure": "Free of charge at any dealer, by appointment. It takes one hour.",
    "owner_letter": "Enclosure 1.",
    "parts_supply": "From the central store, which has enough for the first quarter from the start.",
    "instructions": "Enclosure 2.",
    "impact": "NOx returns to about 30 mg/km. Consumption, driveability and safety stay as they are (study 17).",
    "recall": True,
    "repair_record": "By VIN and workshop in the service database, and by a label on the strut tower.",
    "amendments": "A revision will add the new part number.",
}


def in_service(odometer_km: float, model: type[Selection] = TailpipeSelection) -> Json:
    """The selection criteria of a vehicle that is three years old, and in order."""
    today = timezone.localdate()
    answers = {name: True for name, field in model.model_fields.items() if field.annotation is bool}
    days = {"in_service_since": (today - timedelta(days=1100)).isoformat(), "examined_on": today.isoformat()}
    return {**answers, **days, "odometer_km": odometer_km}


def vin(count: int) -> str:
    return f"XXSZZZNX0V{5000 + count:07}"


def pollutants(count: int, limits: Json) -> Json:
    """Well within the limits, with some scatter."""
    chance = random.Random(count)
    return {name: float(f"{_USUAL[name] * chance.uniform(0.85, 1.15):.3g}") for name in measured(limits)}


class CheckScript:
    def __init__(self, world: World, check: ConformityCheck) -> None:
        self.pk, approval = check.pk, check.approval
        self.maker, self.tester, self.officer = (
            _user(world, party) for party in (approval.manufacturer, check.tester, approval.authority)
        )

    @classmethod
    def open(cls, world: World, approval: Approval, kind: str, tester: str, **terms: object) -> Self:
        data = {"kind": kind, "tester": world.organisations[tester].pk, "terms": terms}
        return cls(world, checks.check_open(_user(world, approval.authority), approval, data))

    @property
    def check(self) -> ConformityCheck:
        return ConformityCheck.objects.get(pk=self.pk)

    @property
    def file(self) -> CheckFile:
        return CheckFile(self.check)

    def select(self, count: int) -> Self:
        first = 100 * self.check.serial + len(self.file.vehicles) + 1
        checks.check_select(self.officer, self.check, {"vins": [vin(n) for n in range(first, first + count)]})
        return self

    def entry(self, **readings: object) -> Json:
        """Of the next vehicle. It has usual results for the pollutants that `readings` leaves out."""
        file = self.file
        usual = pollutants(len(file.entries), file.check.approved.get("limits", {}))
        about = {"vin": file.waiting[0].vin, "tested_on": timezone.localdate().isoformat(), "place": "Cell 2"}
        return {**about, "readings": merged(usual, readings)}

    def log(self, **readings: object) -> Self:
        checks.check_log(self.tester, self.check, self.entry(**readings))
        return self

    def inform(self) -> Self:
        report = ContentFile(b"Fictional in-service monitoring report\n", name="monitoring.txt")
        checks.check_inform(self.maker, self.check, {"information": INFORMATION, "file": report})
        return self

    def explain(self, vin: str, cause: str) -> Self:
        checks.check_explain(self.officer, self.check, {"vin": vin, "cause": cause})
        return self

    def file_plan(self, **changes: object) -> Self:
        start = {"repairs_from": (timezone.localdate() + timedelta(days=60)).isoformat()}
        enclosures = ContentFile(b"Fictional letter and repair instructions\n", name="enclosures.txt")
        check_decisions.plan_file(self.maker, self.check, {"plan": merged(PLAN | start, changes), "file": enclosures})
        return self

    def decide(self, finding: str, **more: object) -> Self:
        check_decisions.check_decide(self.officer, self.check, {"finding": finding, **more})
        return self


def _user(world: World, party: Organisation) -> User:
    return next(world.users[name] for name, each in world.organisations.items() if each == party)

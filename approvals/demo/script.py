"""Takes one application through its steps, as its three users would."""

from collections.abc import Container
from typing import Any, Self

from django.core.files.base import ContentFile
from django.utils import timezone

from approvals.demo import dynamometers, readings
from approvals.demo.world import VERIFIERS, World
from approvals.fields import Json, merged
from approvals.models import (
    Application,
    Approval,
    Campaign,
    Communication,
    Request,
    Revision,
    RuleSet,
    Test,
    User,
    Worksheet,
)
from approvals.regulations.wltp.requirements import _examined
from approvals.regulations.wltp.requirements._terms import under_r154
from approvals.services import checklist
from approvals.services.applying import applications, drafts, evidence, requests, worksheets
from approvals.services.base import Actor, require
from approvals.services.dossiers import dossier_of
from approvals.services.issuing import decisions, discretion
from approvals.services.testing import entries, imports, reports, tests

_ON_PAPER = frozenset(each.key for each in _examined.REQUIREMENTS)


class Script:
    def __init__(self, world: World, application: Application) -> None:
        self.world, self.pk = world, application.pk
        self.maker, self.tester, self.officer = (
            next(world.users[name] for name, each in world.organisations.items() if each == party)
            for party in (application.manufacturer, application.technical_service, application.authority)
        )

    @property
    def verifier(self) -> User:
        return next(self.world.users[name] for name, of in VERIFIERS.items() if of == self.tester.username)

    @classmethod
    def draft(
        cls,
        world: World,
        sheet: Json,
        vehicles: dict[str, Json],
        laboratory: str = "laboratory",
        authority: str = "authority",
        rule_set: RuleSet | None = None,
    ) -> Self:
        regulation, maker = cls.applicant(sheet, vehicles)
        user = world.users[maker]
        family = drafts.family_create(user, world.organisations[maker], {"regulation": regulation, "data": sheet})
        _describe(user, family.application, vehicles)
        rule_set = rule_set or world.rule_set(authority, regulation)
        parties = {"rule_set": rule_set.pk, "technical_service": world.organisations[laboratory].pk}
        return cls(world, applications.application_update(user, family.application, parties))

    @staticmethod
    def applicant(sheet: Json, vehicles: dict[str, Json]) -> tuple[str, str]:
        """The regulation that these sheets are for, and the user who applies."""
        return ("wltp", "carmaker") if "H" in vehicles else ("gtr2", "bikemaker")

    @property
    def application(self) -> Application:
        return Application.objects.get(pk=self.pk)

    def campaign(self, key: str) -> Campaign:
        return self.application.campaigns.get(key=key)

    def items(self) -> Self:
        """Something for each of the form's other items."""
        application = self.application
        for item in application.law.items_for(dossier_of(application)):
            data = {"basis": "declaration", "statement": "The vehicles of this type meet the requirements."}
            entry: Json = {"item": item, "data": data}
            if result := self._result(item):
                entry = self._with_report(item, result)
            evidence.evidence_record(self.maker, application, entry)
        return self

    def _result(self, item: str) -> Json | None:
        """Where the item rests on a test."""
        if item == "atct":
            return self._atct()
        if item == "durability" and self._diesel:
            return {"statement": "Aged to the equivalent of 160000 km.", "method": "bench", "converter_tested": True}
        return self._required_result(item)

    def _required_result(self, item: str) -> Json | None:
        """Where R154 takes no declaration."""
        application = self.application
        if application.regulation != "wltp":
            return None
        results: dict[str, Json] = {
            "type4": {"statement": "Tested by Annex C3.", "result_g_test": 0.64},
            "consumption_monitor": {"statement": "Its accuracy in the Type 1 tests is 0.012."},
        }
        if dossier_of(application).rules["numbering"]["level"] != "1A":
            results["obd"] = {"statement": "Tested by Annex C5."}
            results["durability"] = {"statement": "Aged by Annex C4.", "method": "whole_vehicle"}
        return results.get(item)

    @property
    def _diesel(self) -> bool:
        return bool(self.application.family.data["engine"]["fuel"].startswith("diesel"))

    def _atct(self) -> Json:
        hydrocarbons = {"thc_nox_mg_km": 58.4} if self._diesel else {"thc_mg_km": 36.2, "nmhc_mg_km": 29.8}
        return {
            "statement": "Tested at 14 °C on the reference vehicle of the ATCT family.",
            "family": "AT-NX_ALL-XXS",
            "co2_23_g_km": 138.2,
            "co2_regional_g_km": round(138.2 * self.application.family.data["ambient"]["atct_factor"], 3),
            "delta_t_c": 1.3,
            "soak_time_s": 32_400,
            "sensor_location": "Coolant outlet of the cylinder head",
            "emissions": {"co_mg_km": 311.5, "nox_mg_km": 33.9, "pm_mg_km": 0.48, "pn_per_km": 1.42e11, **hydrocarbons},
        }

    def _with_report(self, item: str, data: Json) -> Json:
        number = f"{item.upper()}-{self.application.family.data['general']['type']}"
        report = ContentFile(f"Fictional report {number}\n".encode(), name=f"{number}.txt")
        return {"item": item, "data": {"basis": "result", "report_number": number, **data}, "report": report}

    def worksheet(self, kind: str, role: str | None, data: Json) -> Worksheet:
        user = self.tester if self.application.submitted_at else self.maker
        return worksheets.worksheet_record(user, self.application, {"kind": kind, "role": role, "data": data})

    def consent(self, option: str) -> Self:
        asked = {"option": option, "reason": "Some combinations of options lie just beyond the test vehicles."}
        return self.accept(requests.application_ask_option(self.maker, self.application, asked))

    def move_to(self, rule_set: RuleSet) -> Self:
        """For the draft of an amendment."""
        application = self.application
        same = {"technical_service": application.technical_service_id, "reason": application.reason}
        applications.application_update(self.maker, application, {"rule_set": rule_set.pk, **same})
        return self

    def submit(self) -> Self:
        """Under R154 the authority then accepts what it examines on paper."""
        applications.application_submit(self.maker, self.application)
        application = self.application
        if application.regulation == "wltp" and under_r154(dossier_of(application)):
            self._examine(_ON_PAPER)
        return self

    def _examine(self, keys: Container[str] | None, reason: str = "The manufacturer's papers were examined.") -> None:
        """Without `keys`, every line that waits for a decision."""
        for line in checklist.in_state(self.application, "to_decide"):
            if keys is None or line.key in keys:
                decision = {"requirement": line.key, "reason": reason}
                discretion.application_decide(self.officer, self.application, decision)

    def entry(self, role: str, share: float, mode: str | None = None, raw: bool = False, **options: Any) -> Json:
        """A test whose final CO₂ is about this share of the value first declared."""
        application, campaign = self.application, self.campaign(role)
        sheet, data = application.family.data, campaign.vehicle.data
        reference = (
            f"{sheet['general']['type']}-{role}{'E' * bool(application.previous)}{campaign.tests.count() + 1:02}"
        )
        co2 = share * data["declared"]["co2_g_km"]
        if application.regulation == "wltp":
            ki = sheet["regeneration"].get("ki", {}).get("co2_g_km", {}).get("factor", 1)
            values = readings.wltp(reference, co2 / ki / sheet["ambient"]["atct_factor"], self._diesel, **options)
        else:
            values = readings.wmtc(reference, co2, 3 if data["vehicle"]["max_speed_kmh"] >= 130 else 2, **options)
        values = readings.with_raw_readings(values) if raw else values
        values |= {"mode": mode} if mode else {}
        return {"reference": reference, "tested_on": timezone.localdate().isoformat(), "readings": values}

    def log(self, role: str, share: float, conditions: Json | None = None, slip_s: float = 0, **options: Any) -> Test:
        """With all its conditions, its trace, its cell and its fuel batch, and verified by a second person."""
        campaign, entry = self.campaign(role), self.entry(role, share, **options)
        require(tests.wants_a_test(Actor(self.tester, None), campaign))
        logged = readings.trace(f"{self.pk}{entry['reference']}", imports.sampling_of(campaign).cycle, slip_s)
        file = ContentFile(logged, name=f"{entry['reference']}-trace.csv")
        usual = readings.WLTP_CONDITIONS if self.application.regulation == "wltp" else readings.CONDITIONS
        if self.application.regulation == "gtr2":
            usual = readings.WMTC_CONDITIONS
            self._set_dynamometer(role)
        entry |= {
            "files": {"trace": imports.import_create(self.tester, campaign, {"kind": "trace", "file": file}).pk},
            "conditions": merged(usual, conditions or {}),
            "cell": entries.cells_for(campaign)[0].pk,
            "fuel_batch": entries.batches_for(campaign)[0].pk,
        }
        return tests.test_verify(self.verifier, tests.campaign_log_test(self.tester, campaign, entry))

    def _set_dynamometer(self, role: str) -> None:
        """For a two-wheeler whose file has no setting yet: by the table."""
        if any(line.key == "gtr2.dynamometer" for line in checklist.in_state(self.application, "not_recorded")):
            mass_kg = self.campaign(role).vehicle.data["vehicle"]["unladen_mass_kg"] + 75
            self.worksheet("resistance-table", role, {})
            self.worksheet("dynamometer", role, dynamometers.by_table(str(self.pk), mass_kg))

    def run(self, role: str, *shares: float, **options: Any) -> Self:
        for share in shares:
            self.log(role, share, **options)
        return self

    def ask_to_redeclare(self, role: str) -> Request:
        campaign = self.campaign(role)
        assert requests.campaign_redeclare.current
        advised = requests.campaign_redeclare.current(campaign)
        return requests.campaign_redeclare(
            self.maker, campaign, {**advised, "reason": "To end the testing with the results at hand."}
        )

    def waive(self) -> Self:
        """What is not recorded in the file, on its latest test."""
        latest = self.application.tests.latest("created_at")
        return self.accept(requests.test_ask_waiver(self.tester, latest, {"reason": "It is on paper."}))

    def decide(self) -> Self:
        """The authority accepts all that the checklist leaves to it."""
        self._examine(None, "It has no bearing on the results.")
        return self

    def accept(self, request: Request) -> Self:
        requests.request_accept(self.officer, request)
        return self

    def report(self) -> Self:
        application = self.application
        number = f"TR-{application.reference}-{application.reports.count() + 1}"
        reports.application_report(self.tester, application, {"number": number})
        return self

    def grant(self) -> Communication:
        return decisions.application_grant(self.officer, self.application)

    @property
    def approval(self) -> Approval:
        return Approval.objects.get(applications=self.pk)

    def extension(self, reason: str, vehicles: dict[str, Json], sheet: Json | None = None) -> Self:
        """The draft of an amendment, with these vehicles in place of the approved ones, and `sheet` merged in."""
        return self.amending(self.world, self.approval, reason, vehicles, sheet)

    @classmethod
    def amending(
        cls, world: World, approval: Approval, reason: str, vehicles: dict[str, Json], sheet: Json | None = None
    ) -> Self:
        maker = next(world.users[name] for name, each in world.organisations.items() if each == approval.manufacturer)
        application = drafts.approval_extend(maker, approval, {"reason": reason})
        _describe(maker, application, vehicles)
        if sheet:
            drafts.sheet_update(maker, application.family, {"data": merged(application.family.data, sheet)})
        return cls(world, application)

    def revise(self) -> Revision:
        return decisions.application_revise(self.officer, self.application)


def _describe(maker: User, application: Application, vehicles: dict[str, Json]) -> None:
    for role, data in vehicles.items():
        if present := application.vehicles.filter(role=role).first():
            drafts.sheet_update(maker, present, {"data": data})
        else:
            drafts.vehicle_create(maker, application.family, {"role": role, "data": data})

"""Takes an application under R83 or R101 through its steps."""

from typing import Self

from django.core.files.base import ContentFile
from django.utils import timezone

from approvals.demo import nedc_vehicles as data
from approvals.demo import readings
from approvals.demo.script import Script
from approvals.fields import Json, merged
from approvals.models import Test
from approvals.services.applying import applications, drafts, evidence, worksheets
from approvals.services.dossiers import dossier_of, trial_of
from approvals.services.testing import entries, imports, tests
from calc.r83 import cold, evaporative
from calc.r83.crankcase import CrankcaseReadings
from calc.r83.durability import Programme
from calc.r83.idle import IdleReadings
from calc.r83.obd_design import Design
from calc.r83.reagent import ReagentReadings

CONDITIONS: Json = {**readings.CONDITIONS, "room_c": 23.1, "daytime_lamps": True}
CONDITIONS |= {"petrol_start_s": 0, "hot_soak_min": 6, "trace_kept": True, **data.ELECTRIC_CONDITIONS}


class NedcScript(Script):
    """`NedcScript.draft(world, PETROL, {"T": car()}).items().submit().run_all().report().grant()`"""

    @staticmethod
    def applicant(sheet: Json, vehicles: dict[str, Json]) -> tuple[str, str]:
        return "r83" if "ageing" in sheet else "r101", "carmaker"

    @property
    def _diesel(self) -> bool:
        return "diesel_b7" in self.application.family.data["propulsion"].values()

    def items(self) -> Self:
        """With the worksheets that the vehicle needs."""
        application = self.application
        for item in application.law.items_for(dossier_of(application)):
            own: Json = {"warm_up_s": 310} if item == "cold_nox" else {}
            entry: Json = {"item": item, "data": {"basis": "declaration", "statement": "See the package.", **own}}
            if item == "smoke":
                values = {"statement": "Within the limits.", "measured_per_m": 0.04, "corrected_per_m": 0.54}
                entry = self._with_report(item, values)
            evidence.evidence_record(self.maker, application, entry)
        if application.family.data["propulsion"].get("regenerating"):
            worksheets.worksheet_adopt(self.maker, self.worksheet("ki", None, data.KI))
        if application.family.data.get("ageing", {}).get("method") == "bench":
            self.worksheet("bench-ageing", None, data.BENCH)
        if not application.family.data["propulsion"].get("small_volume"):
            self._set_by_the_table()
        return self

    def _set_by_the_table(self) -> None:
        """To the road load of the table."""
        load = worksheets.worked(self.worksheet("road-load", "T", {})).outcome
        assert load
        self.worksheet("dynamometer-setting", "T", {name: load.result[name] for name in ("inertia_kg", "power_kw")})

    def under_r101(self, declared: Json, sheet: Json | None = None, laboratory: str = "laboratory") -> Self:
        """The R101 draft that starts from this application, with these declared values, and `sheet` merged in."""
        draft = drafts.application_copy(self.maker, self.application, {"regulation": "r101"})
        own = merged({"marking": {"position": "On the statutory plate"}}, sheet or {})
        for each, more in ((draft.family, own), (draft.vehicles.get(), {"declared": declared})):
            drafts.sheet_update(self.maker, each, {"data": merged(each.data, more)})
        rule_set = self.world.rule_set(self.officer.username, "r101")
        parties = {"rule_set": rule_set.pk, "technical_service": self.world.organisations[laboratory].pk}
        return type(self)(self.world, applications.application_update(self.maker, draft, parties))

    def log_readings(self, key: str, values: Json) -> Test:
        """With all that makes it valid, and verified by a second person."""
        campaign = self.campaign(key)
        trial, reference = (
            trial_of(campaign),
            f"{campaign.kind.upper().replace('_', '-')}-{self.application.tests.count() + 1:02}",
        )
        entry: Json = {"reference": reference, "tested_on": timezone.localdate().isoformat(), "readings": values}
        entry["cell"] = entries.cells_for(campaign)[0].pk
        asked = [leaf.name for leaf, _ in trial.conditions_form().leaves()]
        entry["conditions"] = {name: CONDITIONS[name] for name in asked if name in CONDITIONS}
        if batches := entries.batches_for(campaign):
            entry["fuel_batch"] = batches[0].pk
        if sampling := trial.sampling():
            file = ContentFile(readings.trace(f"{self.pk}{reference}", sampling.cycle), name=f"{reference}-trace.csv")
            entry["files"] = {"trace": imports.import_create(self.tester, campaign, {"kind": "trace", "file": file}).pk}
        return tests.test_verify(self.verifier, tests.campaign_log_test(self.tester, campaign, entry))

    def passing(self, kind: str) -> list[Json]:
        """Readings with which a campaign of this kind is complete."""
        cold_conditions = {**data.in_order(cold.Conditions), "soak_method": "standard", "soak_h": 18}
        setup = self.application.family.data.get("chargeable", {})
        return {
            "type1": [data.cycle(self._diesel)],
            "type1_chargeable": [data.IN_CYCLES if setup.get("option") == "repeated" else data.chargeable()],
            "type2": [data.IDLE | data.in_order(IdleReadings)],
            "type3": [{"conditions": data.CRANKCASE, **data.in_order(CrankcaseReadings)}],
            "type4": [{**data.EVAPORATION, "conditions": data.in_order(evaporative.Conditions)}],
            "type5": self._ageing(),
            "type6": [{"co_mg_km": 4200, "thc_mg_km": 780, "conditions": cold_conditions}],
            "obd": self._failures(),
            "reagent": [
                data.in_order(ReagentReadings) | {"inducement_range_km": 1000, "record_days": 800, "accuracy_days": 30}
            ],
        }[kind]

    def _ageing(self) -> list[Json]:
        bench = self.application.family.data["ageing"]["method"] == "bench"
        own = {"pm_mg_km": 0.42, "pn_per_km": 2.3e10} if self._diesel else {"nmhc_mg_km": 25}
        found: list[Json] = [
            {
                "odometer_km": km,
                "bench_aged": bench and km == 160_000,
                "co_mg_km": 210 + km / 4000,
                "thc_mg_km": 30 + km / 40_000,
                "nox_mg_km": 19 + km / 40_000,
                **own,
            }
            for km in ((6400, 6400, 160_000, 160_000) if bench else range(0, 160_001, 10_000))
        ]
        return [{**found[0], "programme": data.in_order(Programme)}, *found[1:]]

    def _failures(self) -> list[Json]:
        shown = {"mi_activated": True, "code_stored": True, "preconditioning_cycles": 2, "cycles_to_mi": 3}
        emissions = {"co_mg_km": 910, "nmhc_mg_km": 142, "nox_mg_km": 84, **({"pm_mg_km": 9} if self._diesel else {})}
        modes = (
            ["particulate_trap", "fuel_actuator", "other"]
            if self._diesel
            else ["misfire", "oxygen_sensor", "purge_control"]
        )
        first = {"failure": "catalyst", **shown, **emissions, "design": data.in_order(Design)}
        return [first, *({"failure": mode, **shown, **emissions} for mode in modes)]

    def run_all(self, *kinds: str) -> Self:
        """Every campaign that waits for its first test, or only those of these kinds."""
        for campaign in self.application.campaigns.all():
            if campaign.state == "waiting" and (not kinds or campaign.kind in kinds):
                for values in self.passing(campaign.kind):
                    self.log_readings(campaign.key, values)
        return self

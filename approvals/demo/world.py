"""The demo's organisations, each with one user who may do all that it can."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Self

from django.utils import timezone

from approvals.fields import Json
from approvals.models import Invitation, Organisation, RuleSet, User
from approvals.regulations import REGULATIONS
from approvals.services.organisations import accounts, rules
from approvals.services.testing import laboratory


def _organisation(kind: str, name: str, address: str, country: str, **more: object) -> Json:
    return {"kind": kind, "name": f"{name} (fictional)", "address": address, "country": country, **more}


# By the name with which its user signs in.
ORGANISATIONS = {
    "carmaker": _organisation("manufacturer", "Šárka Automobily a.s.", "Příkladná 1, 293 01 Vzorov", "Czechia"),
    "bikemaker": _organisation("manufacturer", "Doğanşah Motosiklet A.Ş.", "Örnek Sokak 2, İzmir", "Türkiye"),
    "laboratory": _organisation(
        "technical_service", "Prüfstelle Nordlicht GmbH", "Musterweg 3, Beispielstadt", "Germany"
    ),
    "laboratory2": _organisation(
        "technical_service", "Essais Val-Fictif SAS", "4 rue de l’Exemple, Modèleville", "France"
    ),
    "authority": _organisation(
        "authority",
        "Vehicle Approval Office of Examplia",
        "5 Sample Square, Exempla",
        "Examplia",
        place="Exempla",
        country_number=98,
    ),
    "authority2": _organisation(
        "authority",
        "Road Vehicle Agency of Fictiva",
        "6 Pattern Road, Fictiva City",
        "Fictiva",
        place="Fictiva City",
        country_number=99,
    ),
}
# The second person of each technical service, who verifies its tests.
VERIFIERS = {"verifier": "laboratory", "verifier2": "laboratory2"}
USERS = {**{name: name for name in ORGANISATIONS}, **VERIFIERS}
_PETROL = {"ron": 96.4, "mon": 86.1, "vapour_pressure_kpa": 58.2, "sulphur_mg_kg": 3}
_BATCHES = {
    "r154-e10": {**_PETROL, "density_kg_m3": 748.1, "ethanol_pct": 9.6},
    "r83-e10-cold": {**_PETROL, "density_kg_m3": 744.6, "ethanol_pct": 9.4, "vapour_pressure_kpa": 88.5},
    "gtr2-e5": {**_PETROL, "density_kg_m3": 746.9, "ethanol_pct": 5},
    "r83-b7": {
        "density_kg_m3": 835.1,
        "cetane_number": 53.5,
        "viscosity_mm2_s": 2.8,
        "fame_pct": 6.6,
        "sulphur_mg_kg": 4,
    },
}
# Programs that take the first WLTP rule set log their tests without a trace, which R154 needs at Level 1A.
_OLDEST = {"wltp": "wltp-four-phases"}
_DESIGNATED = {"authority": ("laboratory", "laboratory2"), "authority2": ("laboratory2",)}
_ROLES = {
    "manufacturer": "homologation engineer",
    "technical_service": "test engineer",
    "authority": "approval officer",
}


@dataclass(frozen=True)
class World:
    users: dict[str, User]
    organisations: dict[str, Organisation]
    presets: Mapping[str, str] = field(default_factory=dict)
    """By regulation, the preset under which the cases apply."""

    def rule_set(self, authority: str, regulation: str) -> RuleSet:
        """Unless `presets` has one for the regulation, the oldest in use."""
        if regulation in self.presets:
            return self.from_preset(authority, self.presets[regulation])
        in_use = self.organisations[authority].rule_sets.filter(regulation=regulation, retired=False)
        return in_use.earliest("created_at")

    def from_preset(self, authority: str, key: str) -> RuleSet:
        """It is added if the authority has none yet."""
        office = self.organisations[authority]
        present = office.rule_sets.filter(name=rules.PRESETS[key][1].name, retired=False).first()
        return present or rules.rule_set_create(self.users[authority], office, {"preset": key})

    @classmethod
    def load(cls) -> Self:
        users = {name: User.objects.get(username=name) for name in USERS}
        return cls(users, {name: user.memberships.earliest("created_at").organisation for name, user in users.items()})

    @classmethod
    def create(cls, passwords: Mapping[str, str]) -> Self:
        def account(username: str, name: str) -> Json:
            return {"username": username, "name": name, "password": passwords[username]}

        admin = accounts.administrator_create_first(
            {**account("admin", "Demo administrator"), "email": "admin@example.org"}
        )
        made = {name: accounts.organisation_create(admin, admin, details) for name, details in ORGANISATIONS.items()}
        for username, name in USERS.items():
            invited = accounts.organisation_invite(
                admin, made[name], {"email": f"{username}@example.org", "role": "administer"}
            )
            assert isinstance(invited.record, Invitation)
            title = "verifier" if username in VERIFIERS else _ROLES[made[name].kind]
            accounts.invitation_accept(invited.record, None, account(username, f"Demo {title}"))
        world, today = cls.load(), timezone.localdate()
        calibration = {"calibrated_on": today - timedelta(days=60), "due_on": today + timedelta(days=305)}
        for name in VERIFIERS.values():
            user = world.users[name]
            cell = laboratory.instrument_create(user, made[name], {"name": "Cell 2", **calibration})
            laboratory.instrument_create(
                user, made[name], {"name": "Analyser bench 0417", "cell": cell.pk, **calibration}
            )
            for key, properties in _BATCHES.items():
                batch = {
                    "name": f"{key.partition('-')[2].upper()}-0931",
                    "specification": key,
                    "properties": properties,
                }
                laboratory.fuel_batch_create(user, made[name], batch)
        period = {"valid_from": today - timedelta(days=365), "valid_until": today + timedelta(days=3 * 365)}
        for authority, services in _DESIGNATED.items():
            officer, office = world.users[authority], world.organisations[authority]
            for law in REGULATIONS.values():
                rules.rule_set_create(officer, office, {"preset": _OLDEST.get(law.key, next(iter(law.presets)))})
                for service in services:
                    named = {"technical_service": world.organisations[service].pk, "regulation": law.key}
                    rules.designation_create(officer, office, {**named, **period})
        return world

"""The demo's organisations, each with one user who may do all that it can."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Self

from django.utils import timezone

from approvals.fields import Json
from approvals.models import Invitation, Organisation, User
from approvals.services import accounts, rules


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

    @classmethod
    def load(cls) -> Self:
        users = {name: User.objects.get(username=name) for name in ORGANISATIONS}
        return cls(users, {name: user.memberships.earliest("created_at").organisation for name, user in users.items()})

    @classmethod
    def create(cls, passwords: Mapping[str, str]) -> Self:
        def account(username: str, name: str) -> Json:
            return {"username": username, "name": name, "password": passwords[username]}

        admin = accounts.administrator_create_first(
            {**account("admin", "Demo administrator"), "email": "admin@example.org"}
        )
        for username, details in ORGANISATIONS.items():
            organisation = accounts.organisation_create(admin, admin, details)
            invited = accounts.organisation_invite(
                admin, organisation, {"email": f"{username}@example.org", "role": "administer"}
            )
            assert isinstance(invited.record, Invitation)
            accounts.invitation_accept(invited.record, None, account(username, f"Demo {_ROLES[organisation.kind]}"))
        world, today = cls.load(), timezone.localdate()
        period = {"valid_from": today - timedelta(days=365), "valid_until": today + timedelta(days=3 * 365)}
        for authority, services in _DESIGNATED.items():
            officer, office = world.users[authority], world.organisations[authority]
            for preset, (law, _) in rules.PRESETS.items():
                rules.rule_set_create(officer, office, {"preset": preset})
                for service in services:
                    named = {"technical_service": world.organisations[service].pk, "regulation": law.key}
                    rules.designation_create(officer, office, {**named, **period})
        return world

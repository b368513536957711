"""Every route, for every role of every kind of organisation. A route without a rule here fails."""

import re
import uuid

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile
from django.http import HttpResponse
from django.test import Client
from django.urls import get_resolver, reverse

from approvals import models
from approvals.demo.sampling import CheckScript
from approvals.demo.script import Script
from approvals.demo.vehicles import PETROL, car, high, motorcycle, roadster
from approvals.http import AccessMiddleware, class_of
from approvals.services.applying import applications, drafts, evidence, requests
from approvals.services.granted import individual, register
from approvals.services.organisations import accounts
from approvals.services.testing import tests
from tests.app.conftest import refused

ROLES = ("read", "edit", "decide", "administer")
# The file belongs to the first of each pair; the second is a stranger to it.
KINDS = {"M": ("carmaker", "bikemaker"), "T": ("laboratory", "laboratory2"), "A": ("authority", "authority2")}

PUBLIC = {"health", "sign-in", "sign-out", "setup", "invitation", "api:schema", "api:unknown"}
PUBLIC |= {"second-factor", "password-forgotten", "password-reset", "certificates", "check", "check-any"}
PUBLIC |= {"api:check", "api:check-any", "api:docs", "metrics"}
OWN_FORMS = {"password", "token-create", "account-edit", "notifications", "recovery-codes"}
OWN_FORMS |= {f"two-factor-{step}" for step in ("begin", "confirm", "end")}
OWN_PAGES = {"work", "account", "organisations", "applications", "approvals", "approvals-export", *OWN_FORMS}
OWN_PAGES |= {"conformity-checks", "reassessments", "overview", "search", "api:overview"}
OWN_PAGES |= {
    f"api:{name}" for name in ("regulations", "me", "work", "technical-services", "manufacturers", "authorities")
}

# Record: the parties that see it. "I" is the installation's administrator.
SEEN_BY = {
    "maker": "MI",
    "office": "AI",
    "membership": "MI",
    "invitation": "MI",
    **dict.fromkeys(("token", "user", "notification"), ""),
    "key": "AI",
    **dict.fromkeys(("list", "individual"), "M"),
    **dict.fromkeys(("instrument", "batch", "mapping", "layout"), "T"),
    "laboratory": "TI",
    "rule_set": "MTA",
    "designation": "MTA",
}

# Route: its record, and for a write who may make it, as parties and the least role.
READ = None
M, T, A = ("M", "edit"), ("T", "edit"), ("A", "decide")
ADMIN = ("MAI", "administer")
RULES = {
    "token-revoke": ("token", ("", "read")),
    "organisation": ("maker", READ),
    "organisation-edit": ("maker", ADMIN),
    "organisation-invite": ("maker", ADMIN),
    "ruleset-create": ("office", A),
    "designation-create": ("office", A),
    "family-create": ("maker", M),
    "invitation-revoke": ("invitation", ADMIN),
    "membership-edit": ("membership", ADMIN),
    "membership-remove": ("membership", ADMIN),
    "ruleset": ("rule_set", READ),
    "ruleset-edit": ("rule_set", A),
    "ruleset-retire": ("rule_set", A),
    "designation-edit": ("designation", A),
    "application": ("application", READ),
    "application-progress": ("application", READ),
    "application-parties": ("application", M),
    "application-evidence": ("application", ("MT", "edit")),
    "application-submit": ("application", M),
    "application-return": ("application", A),
    "application-answer": ("application", ("MT", "edit")),
    "application-withdraw": ("application", M),
    "application-copy": ("application", M),
    "application-recalculate": ("application", ("MTA", "edit")),
    "application-report": ("application", ("T", "decide")),
    "application-grant": ("application", A),
    "application-refuse": ("application", A),
    "family-edit": ("family", M),
    "family-ask-change": ("family", M),
    "vehicle-create": ("family", M),
    "vehicle-edit": ("vehicle", M),
    "vehicle-ask-change": ("vehicle", M),
    "vehicle-remove": ("vehicle", M),
    "campaign": ("campaign", READ),
    "campaign-log-test": ("campaign", T),
    "campaign-redeclare": ("campaign", M),
    "test-void": ("test", T),
    "test-correct": ("test", T),
    "test-verify": ("test", ("T", "decide")),
    "test-waiver": ("test", T),
    "test-attach": ("test", T),
    "import-create": ("campaign", T),
    "campaign-template": ("campaign", READ),
    "import": ("import", READ),
    "import-map": ("import", T),
    "instrument-create": ("laboratory", T),
    "fuel-batch-create": ("laboratory", T),
    "instrument-calibrate": ("instrument", T),
    "mapping-forget": ("mapping", T),
    "layout-forget": ("layout", T),
    "list-map": ("list", M),
    "request": ("request", READ),
    "request-accept": ("request", A),
    "request-decline": ("request", A),
    "derivation": ("calculation", READ),
    "calculation-input": ("calculation", READ),
    "approval": ("approval", READ),
    "approval-extend": ("approval", M),
    "document": ("document", READ),
    "organisation-two-factor": ("maker", ADMIN),
    "key-create": ("office", ("A", "administer")),
    **dict.fromkeys(("ruleset-serial", "ruleset-enter", "ruleset-copy"), ("rule_set", A)),
    **dict.fromkeys(("application-revise", "application-order-tests", "application-decide"), ("application", A)),
    "application-rename": ("application", M),
    "application-planner": ("application", ("M", "read")),
    "application-ask": ("application", ("MTA", "edit")),
    "application-archive": ("application", READ),
    "application-information": ("application", READ),
    "message-answer": ("message", ("MTA", "edit")),
    **dict.fromkeys(("approval-withdraw", "approval-discontinue"), ("approval", A)),
    "approval-notice": ("approval", M),
    "approval-archive": ("approval", READ),
    "communication-correct": ("communication", A),
    "document-share": ("document", A),
    "share-remove": ("share", A),
    "reassessment": ("reassessment", READ),
    "reassessment-decide": ("reassessment", A),
    **dict.fromkeys(("schedule", "schedule-download"), ("vehicle", READ)),
    "application-option": ("application", M),
    "worksheet-create": ("application", ("MT", "edit")),
    "worksheet": ("worksheet", READ),
    **dict.fromkeys(("worksheet-adopt", "worksheet-remove"), ("worksheet", M)),
    **dict.fromkeys(("approval-vehicle", "list-create"), ("approval", ("MA", "edit"))),
    "approval-family": ("own_approval", READ),
    "individual": ("individual", READ),
    **dict.fromkeys(("productionlist", "list-download"), ("list", READ)),
    "conformity-open": ("approval", A),
    **{f"conformity-{name}": ("check", READ) for name in ("check", "input", "step")},
    **{f"conformity-{name}": ("check", T) for name in ("log", "correct")},
    **{f"conformity-{name}": ("check", M) for name in ("answer", "inform", "plan", "plan-report")},
    **{f"conformity-{name}": ("check", A) for name in ("select", "exclude", "explain", "ask", "decide")},
    **{f"conformity-{name}": ("check", A) for name in ("withdraw", "keep", "plan-extend", "plan-decide")},
}
USER_ACTIONS = ["partial_update", "change_password", "renew_recovery_codes", "read_notifications"]
USER_ACTIONS += [f"{step}_two_factor" for step in ("begin", "confirm", "end")]
# Resource: its record, and who may use each action besides reading. A creation names its parent.
API = {
    "tokens": ("token", {"revoke": ("", "read"), "create": "anyone"}),
    "users": ("user", dict.fromkeys(USER_ACTIONS, ("", "read"))),
    "notifications": ("notification", {}),
    "signing-keys": ("key", {"create": ("organisation", "office", ("A", "administer"))}),
    "worksheets": ("worksheet", {"adopt": M, "destroy": M, "create": ("application", "application", ("MT", "edit"))}),
    "production-lists": ("list", {"download": READ, "map": M, "create": ("approval", "approval", ("MA", "edit"))}),
    "revisions": ("revision", {}),
    "shares": ("share", {"destroy": A, "create": ("document", "document", A)}),
    "organisations": (
        "maker",
        {"require_two_factor": ADMIN, "read_table": M, "partial_update": ADMIN, "create": "administrator"},
    ),
    "memberships": ("membership", {"partial_update": ADMIN, "destroy": ADMIN}),
    "invitations": ("invitation", {"revoke": ADMIN, "create": ("organisation", "maker", ADMIN)}),
    "rule-sets": (
        "rule_set",
        {
            "partial_update": A,
            "retire": A,
            "set_serial": A,
            "copy": A,
            "differences": READ,
            "enter_approval": A,
            "create": ("authority", "office", A),
        },
    ),
    "designations": ("designation", {"partial_update": A, "create": ("authority", "office", A)}),
    "families": ("family", {"partial_update": M, "ask_change": M, "create": ("manufacturer", "maker", M)}),
    "vehicles": (
        "vehicle",
        {
            "partial_update": M,
            "destroy": M,
            "ask_change": M,
            "schedule": READ,
            "gears": READ,
            "create": ("family", "family", M),
        },
    ),
    "applications": (
        "application",
        {
            **dict.fromkeys(("partial_update", "submit", "withdraw", "copy", "rename_vehicle", "ask_option"), M),
            **dict.fromkeys(("return_with_questions", "grant", "refuse", "revise", "order_tests", "decide"), A),
            **dict.fromkeys(("draft_grant", "draft_refuse", "draft_revise"), A),
            "draft_report": ("T", "decide"),
            **dict.fromkeys(("archive", "information_document"), READ),
            "answer_questions": ("MT", "edit"),
            "plan": ("M", "read"),
            "recalculate": ("MTA", "edit"),
            "report": ("T", "decide"),
        },
    ),
    "evidence": ("evidence", {"create": ("application", "application", ("MT", "edit"))}),
    "campaigns": ("campaign", {"redeclare": M, "template": READ}),
    "tests": (
        "test",
        {
            "verify": ("T", "decide"),
            "ask_waiver": T,
            "attach": T,
            "void": T,
            "correct": T,
            "create": ("campaign", "campaign", T),
        },
    ),
    "requests": ("request", {"accept": A, "decline": A}),
    "imports": ("import", {"map": T, "create": ("campaign", "campaign", T)}),
    "instruments": ("instrument", {"partial_update": T, "create": ("organisation", "laboratory", T)}),
    "fuel-batches": ("batch", {"create": ("organisation", "laboratory", T)}),
    "column-mappings": ("mapping", {"destroy": T}),
    "reassessments": ("reassessment", {"decide": A}),
    "layouts": ("layout", {"destroy": T}),
    "calculations": ("calculation", {}),
    "messages": ("message", {"reply": ("MTA", "edit"), "create": ("application", "application", ("MTA", "edit"))}),
    "reports": ("report", {}),
    "approvals": (
        "approval",
        {
            "extend": M,
            "give_notice": M,
            "withdraw": A,
            **dict.fromkeys(("discontinue", "draft_discontinue", "draft_withdraw"), A),
            "archive": READ,
            "export": "a list",
            "family": "as its page",
            "calculate_vehicle": ("MA", "edit"),
        },
    ),
    "conformity-checks": (
        "check",
        {
            "create": ("approval", "approval", A),
            **dict.fromkeys(("log", "correct"), T),
            **dict.fromkeys(("answer_on_cause", "inform", "file_plan", "report_on_plan"), M),
            **dict.fromkeys(("select", "exclude", "explain", "ask", "decide", "extend_plan", "decide_plan"), A),
            **dict.fromkeys(("withdraw_approval", "keep_approval", "draft_decide", "draft_withdraw_approval"), A),
        },
    ),
    "communications": ("communication", {"correct": A, "draft_correct": A}),
    "documents": ("document", {"download": READ}),
    "events": ("event", {}),
}
MORE_ARGUMENTS = {
    "conformity-open": ["production"],
    "conformity-step": [0, "limit.co_mg_km"],
    "schedule-download": ["csv"],
    "worksheet-create": ["membership"],
    "approvals-export": ["csv"],
    "campaign-template": ["bags"],
    "application-evidence": ["obd"],
    "derivation": ["declared.co2_g_km"],
}


def routes(resolver=None, prefix=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if hasattr(entry, "url_patterns"):
            yield from routes(entry, f"{entry.namespace}:" if entry.namespace else prefix)
        else:
            yield f"{prefix}{entry.name}", entry.callback


class Visitor:
    def __init__(self, user, party, role, stranger=False):
        self.party, self.role, self.stranger, self.name = party, role, stranger, user.username
        self.browser = Client()
        self.browser.force_login(user)
        self.api = Client(headers={"Authorization": f"Token {accounts.token_create(user, user, {'name': 'x'}).secret}"})

    def sees(self, record):
        if record in ("rule_set", "designation") and self.party == "M":
            return True  # Every manufacturer chooses among them.
        if record == "rule_set" and self.party == "T":
            return True  # The authority has designated both technical services.
        if record in ("approval", "communication") and self.party == "A":
            return True  # As the 1958 Agreement has it.
        return not self.stranger and self.party in SEEN_BY.get(record, "MTA")

    def expected(self, record, rule):
        if not self.sees(record):
            return 404
        may = rule is READ or (
            not self.stranger and self.party in rule[0] and ROLES.index(self.role) >= ROLES.index(rule[1])
        )
        return "allowed" if may else 403


@pytest.fixture
def visitors(world):
    found = [Visitor(models.User.objects.get(username="admin"), "I", "administer")]
    for party, names in KINDS.items():
        for name in names:
            for role in ROLES:
                user = models.User.objects.create(username=f"{name}-{role}")
                world.organisations[name].memberships.create(user=user, role=role)
                found.append(Visitor(user, party, role, stranger=name == names[1]))
    return found


@pytest.fixture
def records(world):
    script = Script.draft(world, car(PETROL, "SECRET", "Secret"), {"H": high()}).items().submit()
    worksheet = script.worksheet("membership", None, {"family": "road_load", "candidate": {}})
    request = script.run("H", 0.995).ask_to_redeclare("H")
    applications.application_return(
        script.accept(request).officer, script.application, {"to": "manufacturer", "questions": "?"}
    )
    applications.application_answer(script.maker, script.application, {"answer": "!"})
    communication = script.report().grant()
    revision = script.extension("Oil.", {}, {"description": {"lubricant": "Oil"}}).submit().revise()
    confidential = script.application.documents.get(kind="information_document")
    share = register.document_share(script.officer, confidential, {"authority": world.organisations["authority2"].pk})
    application, campaign, maker = script.application, script.campaign("H"), world.organisations["carmaker"]
    return {
        "maker": maker,
        "laboratory": application.technical_service,
        "instrument": application.technical_service.instrument_set.first(),
        "batch": application.technical_service.fuelbatch_set.first(),
        "mapping": application.technical_service.columnmapping_set.create(name="x", header="X", meaning="ignore"),
        "layout": application.technical_service.layout_set.create(name="x", title="X"),
        "import": campaign.imports.get(),
        "office": application.authority,
        "membership": script.maker.memberships.get(),
        "invitation": accounts.organisation_invite(
            script.maker, maker, {"email": "a@example.org", "role": "read"}
        ).record,
        "token": accounts.token_create(script.maker, script.maker, {"name": "x"}).record,
        "rule_set": application.rule_set,
        "designation": application.technical_service.designations.get(regulation="wltp"),
        "application": application,
        "family": application.family,
        "vehicle": campaign.vehicle,
        "campaign": campaign,
        "test": campaign.tests.get(),
        "request": request,
        "calculation": campaign.calculation,
        "evidence": application.evidence.first(),
        "message": application.messages.first(),
        "report": application.reports.get(),
        "approval": application.approval,
        "communication": communication,
        "document": application.reports.get().document,
        "revision": revision,
        "worksheet": worksheet,
        "own_approval": application.approval,
        "individual": individual.approval_calculate_vehicle(script.maker, script.approval, {}),
        "list": individual.production_list_create(
            script.maker, script.approval, {"file": ContentFile(b"id\n1\n", name="a")}
        ),
        "check": CheckScript.open(world, script.approval, "production", "laboratory", vehicles_per_year=900).check,
        "share": share,
        "reassessment": application.reassessments.create(
            approval=script.approval, corrections=[], printed=[], results=[]
        ),
        "user": script.maker,
        "notification": script.maker.notifications.first(),
        "key": application.authority.signing_keys.get(),
        "event": application.events.last(),
    }


def outcome(response):
    assert response.status_code < 500
    return response.status_code if response.status_code in (401, 403, 404) else "allowed"


def test_every_route_has_a_rule():
    named = {*PUBLIC, *OWN_PAGES, *RULES, "organisation-create"}
    for name, view in routes():
        if actions := getattr(view, "actions", None):
            resource = max((key for key in API if name.startswith(f"api:{key}-")), key=len)
            assert set(actions.values()) <= {"list", "retrieve", *API[resource][1]}, name
        else:
            assert name in named
            if RULES.get(name, (None, READ))[1] is READ and name not in {
                *PUBLIC,
                *OWN_FORMS,
                "organisation-create",
            }:
                assert not hasattr(class_of(view), "post"), f"{name} writes, but has only a rule for reading"


def test_a_view_without_an_access_rule_refuses(rf):
    with pytest.raises(PermissionDenied):
        AccessMiddleware(HttpResponse).process_view(rf.get("/"), lambda request: HttpResponse())


def test_nothing_but_the_public_routes_answers_without_signing_in(client, db):
    for name, view in routes():
        if name not in PUBLIC:
            needs_id = name in RULES or (hasattr(view, "actions") and not name.endswith(("-list", "-export")))
            url = reverse(
                name, args=[uuid.uuid4(), *MORE_ARGUMENTS.get(name, [])] if needs_id else MORE_ARGUMENTS.get(name, [])
            )
            for response in (client.generic(method, url) for method in ("GET", "POST", "PUT", "PATCH", "DELETE")):
                assert response.status_code == 401 if name.startswith("api:") else response.url.startswith("/sign-in/")


@pytest.mark.slow
def test_each_route_answers_each_role_as_its_rule_says(records, visitors):
    events = models.AuditEvent.objects.count()
    for visitor in visitors:
        for name, (record, rule) in RULES.items():
            url, expected = (
                reverse(name, args=[records[record].pk, *MORE_ARGUMENTS.get(name, [])]),
                visitor.expected(record, rule),
            )
            assert outcome(visitor.browser.get(url)) == expected, (visitor.name, name)
            if expected != "allowed" and rule is not READ:
                assert outcome(visitor.browser.post(url)) == expected, (visitor.name, name)
        check_api(visitor, records)
        administers = "allowed" if visitor.party == "I" else 403
        assert outcome(visitor.browser.post(reverse("organisation-create"))) == administers
        assert outcome(visitor.api.post(reverse("api:organisations-list"))) == administers
        if visitor.stranger or visitor.party == "I":
            check_that_nothing_shows(visitor, records)
    assert models.AuditEvent.objects.count() == events


def check_api(visitor, records):
    # A field that no input has: those who may write get as far as its refusal, and change nothing.
    junk = {"content_type": "application/json", "data": {"no_such_field": 1}}
    for resource, (record, actions) in API.items():
        pk, url = records[record].pk, reverse(f"api:{resource}-detail", args=[records[record].pk])
        assert outcome(visitor.api.get(url)) == visitor.expected(record, READ), (visitor.name, resource)
        listed = visitor.api.get(reverse(f"api:{resource}-list"), {"page_size": 200}).json()["results"]
        assert (str(pk) in [each["id"] for each in listed]) == visitor.sees(record), (visitor.name, resource)
        for action, rule in actions.items():
            if isinstance(rule, str):
                continue
            if action == "create":
                field, parent, permit = rule
                body = {**junk, "data": {field: str(records[parent].pk), **junk["data"]}}
                response, expected = (
                    visitor.api.post(reverse(f"api:{resource}-list"), **body),
                    visitor.expected(parent, permit),
                )
            elif (expected := visitor.expected(record, rule)) == "allowed" and action == "destroy":
                continue
            elif action in ("partial_update", "destroy"):
                response = (visitor.api.patch if action == "partial_update" else visitor.api.delete)(url, **junk)
            else:
                address = f"{url}{action.replace('_', '-')}/"
                response = visitor.api.get(address) if rule is READ else visitor.api.post(address, **junk)
            assert outcome(response) == expected, (visitor.name, resource, action)


def check_that_nothing_shows(visitor, records):
    secrets = ("SECRET", records["application"].reference, records["approval"].number, str(records["application"].pk))
    for name in (*OWN_PAGES, "api:approvals-export"):
        client = visitor.api if name.startswith("api:") else visitor.browser
        text = client.get(reverse(name, args=MORE_ARGUMENTS.get(name, [])), {"q": "Šárka"}).text
        # Another authority knows the approval and its type, but nothing of the application.
        known = (
            secrets[::2]
            if visitor.party == "A" and ("approvals" in name or name in ("notifications", "search"))
            else ()
        )
        assert not [secret for secret in secrets if secret in text and secret not in known], (visitor.name, name)
    assert visitor.api.get(f"/api/v1/approvals/{records['approval'].pk}/family/").status_code == 404
    page = visitor.browser.get(reverse("approval", args=[records["approval"].pk])).text
    assert not [secret for secret in (*secrets[1::2], "Oil.") if secret in page], visitor.name
    filtered = [
        visitor.api.get("/api/v1/tests/", {"application": pk}) for pk in (records["application"].pk, uuid.uuid4())
    ]
    assert filtered[0].json() == filtered[1].json()


def test_a_draft_and_its_history_are_the_manufacturers_alone(world, client):
    script = Script.draft(world, PETROL, {"H": high(133.33)})
    vehicle, page = script.application.vehicles.get(), reverse("application", args=[script.pk])
    for user in (script.tester, script.officer):
        client.force_login(user)
        assert client.get(page).status_code == 404
        assert client.get(reverse("derivation", args=[vehicle.pk, "cycle_energy_ws"])).status_code == 404
    drafts.sheet_update(script.maker, vehicle, {"data": high(140)})
    script.submit()
    assert "133.33" not in client.get(page).text
    assert not [
        event for event in models.AuditEvent.visible_to(script.officer) if "133.33" in f"{event.before}{event.after}"
    ]
    client.force_login(script.maker)
    assert "133.33" in client.get(page).text


def test_an_item_replaced_in_the_draft_never_reaches_the_other_parties(world):
    script = Script.draft(world, PETROL, {"H": high()})

    def record(word):
        data = {"basis": "result", "statement": word, "report_number": "1"}
        report = ContentFile(word.encode(), name=f"{word}.txt")
        return evidence.evidence_record(
            script.maker, script.application, {"item": "obd", "data": data, "report": report}
        )

    tried = record("Tried")
    record("Submitted")
    script.submit()
    record("Later")
    for user in (script.tester, script.officer):
        visitor = Visitor(user, "", "")
        lists = [visitor.api.get(f"/api/v1/{name}/").text for name in ("evidence", "documents", "events")]
        for text in (*lists, visitor.browser.get(reverse("application", args=[script.pk])).text):
            assert [word for word in ("Tried", "Submitted", "Later") if word in text] == ["Submitted", "Later"]
        assert visitor.browser.get(reverse("document", args=[tried.report_id])).status_code == 404


def test_ids_in_a_body_take_nothing_from_another_organisation(world):
    own = Script.draft(world, PETROL, {"H": high()}).submit()
    other = Script.draft(world, PETROL, {"H": high()}, "laboratory2").submit().log("H", 0.98).details
    for field, foreign, nest in (
        ("cell", other["cell"], lambda pk: {"cell": pk}),
        ("fuel_batch", other["fuel_batch"], lambda pk: {"fuel_batch": pk}),
        ("files.trace", other["files"]["trace"], lambda pk: {"files": {"trace": pk}}),
    ):
        taken, unknown = (
            refused(tests.campaign_log_test, own.tester, own.campaign("H"), own.entry("H", 0.98) | nest(pk))
            for pk in (foreign, uuid.uuid4())
        )
        assert (list(taken), taken) == ([field], unknown)


def test_form_choices_offer_and_take_only_what_is_allowed(world, client):
    script = Script.draft(world, motorcycle("A", "A"), {"T": roadster()})
    client.force_login(script.maker)
    url = reverse("application-parties", args=[script.pk])
    offered = set(re.findall(r'<option value="([^"]+)"', client.get(url).text))
    rule_sets = models.RuleSet.objects.filter(regulation="gtr2")
    assert offered == {str(each.pk) for each in (*rule_sets, *map(world.organisations.get, KINDS["T"]))}
    other = rule_sets.get(authority=world.organisations["authority2"])
    for rule_set, service in (
        (other, "laboratory"),
        (other, "carmaker"),
        (models.RuleSet.objects.filter(regulation="wltp").first(), "laboratory"),
    ):
        assert (
            client.post(
                url, {"rule_set": rule_set.pk, "technical_service": world.organisations[service].pk}
            ).status_code
            == 400
        )


def test_a_removed_member_and_a_revoked_token_lose_access_at_once(world):
    script = Script.draft(world, PETROL, {"H": high()}).submit()
    request = requests.test_void(script.tester, script.log("H", 0.98), {"reason": "Stalled."})
    tester = Visitor(script.tester, "T", "administer")
    addresses = (
        (tester.browser, reverse("request", args=[request.pk])),
        (tester.api, f"/api/v1/requests/{request.pk}/"),
    )
    assert [client.get(url).status_code for client, url in addresses] == [200, 200]
    accounts.membership_remove(script.tester, script.tester.memberships.get())
    assert [client.get(url).status_code for client, url in addresses] == [404, 404]
    accounts.token_revoke(script.tester, script.tester.tokens.get())
    assert tester.api.get("/api/v1/me/").status_code == 401

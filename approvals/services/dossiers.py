"""Reads an application into the plain data that a regulation works on."""

from dataclasses import replace
from datetime import datetime
from functools import cache

from django.db.models import Prefetch, Q
from django.utils import timezone

from approvals.fields import Json, merged
from approvals.layout import Outcome
from approvals.models import (
    Application,
    Calculation,
    Campaign,
    Declaration,
    Evidence,
    Reassessment,
    Request,
    Test,
    Vehicle,
    Worksheet,
    accepted_of,
    reassessments_of,
)
from approvals.models.memory import remembered
from approvals.models.rows import rows_of
from approvals.regulations.dossier import Dossier, Job, Redeclared, Taken
from approvals.regulations.trials import Trial


@remembered("vehicle")
def vehicles_of(application: Application) -> list[Vehicle]:
    return rows_of(Vehicle, application)


@remembered("evidence")
def evidence_of(application: Application) -> list[Evidence]:
    return rows_of(Evidence, application)


@remembered("worksheet")
def worksheets_of(application: Application) -> list[Worksheet]:
    return rows_of(Worksheet, application) if application.law.worksheets else []


def current_evidence(application: Application) -> dict[str, Evidence]:
    return {entry.item: entry for entry in evidence_of(application)}


def current_worksheets(application: Application) -> list[Worksheet]:
    kinds, roles = application.law.worksheets, ["", *(vehicle.role for vehicle in vehicles_of(application))]
    return list({(kinds[x.kind].slot, x.role): x for x in worksheets_of(application) if x.role in roles}.values())


@remembered()
def campaigns_of(application: Application) -> list[Campaign]:
    """With their vehicles, calculations and tests."""
    if not application.submitted_at:
        return []
    tests = Prefetch("tests", Test.objects.select_related("annulment__request", "verification"))
    campaigns = application.campaigns.select_related("calculation").defer("calculation__verdict")
    found, vehicles = list(campaigns.prefetch_related(tests)), {each.pk: each for each in vehicles_of(application)}
    for campaign in found:
        campaign.vehicle = vehicles[campaign.vehicle_id]
        for each in (campaign.calculation, *campaign.tests.all()):
            if each and each.application_id == application.pk:
                each.application = application
    return found


@remembered("declaration")
def _declarations_of(application: Application) -> list[Declaration]:
    return rows_of(Declaration, application)


def declarations_of(campaign: Campaign) -> list[Declaration]:
    return [each for each in _declarations_of(campaign.application) if each.campaign_id == campaign.pk]


def settings_of(application: Application) -> Json:
    """Until a rule set is chosen, the regulation's first preset stands in for it."""
    if application.rule_set:
        return application.rule_set.rules
    return next(iter(application.law.presets.values())).settings.as_json()


@remembered()
def dossier_of(application: Application) -> Dossier:
    return dossier_as_of(application, None)


def dossier_as_of(application: Application, until: datetime | None) -> Dossier:
    """With only the options that had been approved by then."""
    law, campaigns = application.law, {campaign.key: campaign for campaign in campaigns_of(application)}
    earlier = application.previous
    previous = (dossier_as_of(earlier, until) if until else dossier_of(earlier)) if earlier else None
    vehicles = {vehicle.role: vehicle.data for vehicle in vehicles_of(application)}
    consents = accepted_of(application, Request.Kind.OPTION) if law.options else []
    consents = [each for each in consents if not (until and each.decided_at and each.decided_at > until)]

    def readings(key: str) -> list[Json]:
        campaign = campaigns.get(key)
        return _readings(campaign.counting_tests(), trial_of(campaign, dossier)) if campaign else []

    @cache
    def sibling(number: str) -> Dossier | None:
        first = Application.objects.filter(
            # The number changes when the approval moves to a later series.
            Q(approval__number=number) | Q(communications__number__startswith=f"{number}*"),
            previous=None,
            status=Application.Status.GRANTED,
            regulation=application.regulation,
            manufacturer=application.manufacturer_id,
            authority=application.authority_id,
        ).first()
        return dossier_of(first) if first else None

    if application.calculation:
        application.calculation.application = application
    dossier = Dossier(
        readings=readings,
        sibling=sibling,
        sheet=application.family.data,
        vehicles={role: vehicles[role] for role in law.roles if role in vehicles},
        rules=settings_of(application),
        evidence={item: entry.data for item, entry in current_evidence(application).items()},
        family=application.calculation.read() if application.calculation else None,
        previous=previous,
        holder=application.holder or application.manufacturer.name_and_address,
        ordered=application.ordered_tests,
        worksheets=[each.entered for each in current_worksheets(application)],
        options=frozenset([*(previous.options if previous else ()), *(each.after["option"] for each in consents)]),
        corrected=_corrected(application),
        approved_on=lambda: application.approval.granted_on if application.approval else None,
        submitted_on=timezone.localdate(application.submitted_at) if application.submitted_at else None,
        today=timezone.localdate(application.changed_at if application.closed else None),
    )
    dossier = _as_redeclared(application, dossier)
    if named := law.basis_of(dossier.sheet):
        basis = _basis(application, *named)
        dossier = replace(dossier, on_offer=_counted(basis, dossier_of(basis)) if basis else None)
    elif law.takes_over_tests and application.previous and previous:
        dossier = replace(dossier, on_offer=_counted(application.previous, previous))
    results = {key: law.carried(dossier, key) for key in law.trials(dossier)} if previous else {}
    for campaign in campaigns.values():
        results[campaign.key] = campaign.calculation.read() if campaign.calculation else None
    return replace(dossier, results={key: outcome for key, outcome in results.items() if outcome})


def _as_redeclared(application: Application, dossier: Dossier) -> Dossier:
    """An accepted re-declaration replaces the value in the vehicle's sheet, for every page and document."""
    vehicles, campaigns = dict(dossier.vehicles), campaigns_of(application)
    if application.previous and dossier.previous and application.submitted_at:
        # An amendment of 0.1.0 was copied with the values first declared, and kept the approved results.
        first, tested = {x.role: x.data for x in vehicles_of(application.previous)}, {x.vehicle.role for x in campaigns}
        for role in (vehicles.keys() & first.keys()) - tested:
            if (declared := first[role].get("declared")) and declared == vehicles[role].get("declared"):
                vehicles[role] = {**vehicles[role], "declared": dossier.previous.vehicles[role]["declared"]}
    was_redeclared = any(x.redeclarable for x in campaigns) and accepted_of(application, Request.Kind.REDECLARATION)
    for campaign in campaigns if was_redeclared else ():
        if (latest := declarations_of(campaign)[-1]).after_position:
            trial = trial_of(campaign, dossier)
            vehicles[trial.role] = merged(vehicles[trial.role], trial.in_the_sheet(latest.values))
    return replace(dossier, vehicles=vehicles)


def _corrected(application: Application) -> dict[str, Outcome | None]:
    """What the authority had adopted when this amendment was submitted."""
    adopted = [
        each
        for earlier in lineage(application)[:-1]
        for each in reassessments_of(earlier)
        if each.decision == Reassessment.Decision.AMEND
        and each.decided_at
        and not (application.submitted_at and application.submitted_at < each.decided_at)
    ]
    replacements = {old: new for each in adopted for old, new in each.replacements.items()}
    return {old: Calculation.objects.get(pk=new).read() if new else None for old, new in replacements.items()}


def _basis(application: Application, regulation: str, reference: str) -> Application | None:
    """Only one that each of this application's parties can read already."""
    parties = {x: getattr(application, x) for x in ("manufacturer_id", "authority_id", "technical_service_id")}
    found = Application.objects.filter(regulation=regulation, reference=reference, submitted_at__isnull=False)
    return found.filter(**{name: pk for name, pk in parties.items() if pk}).first()


def _counted(application: Application, dossier: Dossier) -> dict[str, list[Taken]]:
    """The tests behind each of its results, wherever they were logged."""
    found = {key: list(tests) for key, tests in (dossier.on_offer or {}).items()}
    trials = application.law.trials(dossier)
    for campaign in campaigns_of(application):
        found[campaign.key] = [*trials[campaign.key].taken_over()] + [
            Taken(
                str(test.pk),
                f"{test} of {test.tested_on}, in application {application.reference}",
                test.readings,
                dossier.sheet,
                campaign.vehicle.data,
                not test.awaits_verification and (test.waived or not test.lines("not_recorded")),
            )
            for test in campaign.counting_tests()
        ]
    return found


def lineage(application: Application) -> list[Application]:
    """From the first grant to this application."""
    return [*lineage(application.previous), application] if application.previous else [application]


def rests_on(application: Application) -> list[Application]:
    """Its lineage, and those of the applications under another regulation whose tests it reads."""
    own = lineage(application)
    bases = (_basis(each, *named) for each in own if (named := each.law.basis_of(each.family.data)))
    return [*own, *(each for basis in bases if basis for each in lineage(basis))]


def trial_of(campaign: Campaign, dossier: Dossier | None = None) -> Trial:
    return campaign.application.law.trials(dossier or dossier_of(campaign.application))[campaign.key]


def awaited(trial: Trial) -> list[str]:
    """The keys of the trials that its verdict still waits for."""
    results = trial.dossier.results
    unfinished = [
        key for key in trial.waits_for() if key not in results or results[key].result["outcome"] != "complete"
    ]
    return unfinished + [key for key in trial.reads() if not trial.dossier.readings(key)]


def _readings(tests: list[Test], trial: Trial) -> list[Json]:
    if (sampling := trial.sampling()) and sampling.needs_trace:
        return [{**test.readings, "driven_speeds_kmh": test.imports.get(kind="trace").speeds_kmh} for test in tests]
    return [test.readings for test in tests]


def campaign_job(campaign: Campaign, dossier: Dossier) -> Job | None:
    """The calculation that the campaign's tests call for now."""
    tests, trial = campaign.counting_tests(), trial_of(campaign, dossier)
    taken = [each.readings for each in trial.taken_over()]
    if not (tests or taken) or awaited(trial):
        return None
    declared: Json = {}
    redeclared: list[Redeclared] = []
    for declaration in declarations_of(campaign):
        if declaration.after_position == 0:
            declared, redeclared = declaration.values, []
        else:
            # Where a test before the re-declaration was voided since, the rows have moved up.
            before = sum(test.position <= declaration.after_position for test in tests)
            redeclared.append(Redeclared(max(1, before), declaration.values))
    return trial.job(declared, redeclared, [*taken, *_readings(tests, trial)]).under(dossier.edition)

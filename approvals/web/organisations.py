"""Organisations, with their people, rule sets and designations."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from approvals.fields import Json, describe
from approvals.layout import Table, change_table, sheet_blocks
from approvals.models import AuditEvent, Designation, Invitation, Kind, Membership, Organisation, RuleSet, User
from approvals.services.granted import earlier
from approvals.services.issuing import numbering
from approvals.services.organisations import accounts, keys, rules, two_factor
from approvals.web.accounts import SecretPage
from approvals.web.base import Link, Page, RecordPage, ServicePage, url_of
from approvals.web.laboratory import laboratory_of, layouts_of
from approvals.web.timeline import entries
from calc.schema import Refused


class Organisations(Page):
    template = "organisations.html"

    def context(self) -> Json:
        organisations = Organisation.visible_to(self.user).order_by("kind", "name")
        return {"page": self.paged(organisations), "actions": self.offers(self.user, "organisation-create")}


class OrganisationPage(RecordPage[Organisation]):
    model = Organisation
    template = "organisation.html"

    def context(self) -> Json:
        organisation = self.subject
        designations = Designation.visible_to(self.user).select_related("authority", "technical_service")
        own = "authority" if organisation.kind == Kind.AUTHORITY else "technical_service"
        events = AuditEvent.visible_to(self.user).filter(organisation=organisation, application=None)
        return {
            "organisation": organisation,
            "actions": self.offers(organisation, "organisation-edit", "organisation-two-factor"),
            "people_actions": self.offers(organisation, "organisation-invite"),
            "keys": organisation.signing_keys.reverse(),
            "key_actions": self.offers(organisation, "key-create"),
            "rule_actions": self.offers(organisation, "ruleset-create"),
            "designation_actions": self.offers(organisation, "designation-create"),
            "laboratory": laboratory_of(self, organisation),
            "layouts": layouts_of(self, organisation),
            "memberships": organisation.memberships.select_related("user"),
            "invitations": Invitation.open().filter(organisation=organisation),
            "rule_sets": RuleSet.visible_to(self.user)
            .filter(authority=organisation)
            .order_by("retired", "name", "-version"),
            "designations": designations.filter(**{own: organisation}),
            "timeline": entries(events.reverse()[:50]),
        }


class CreateOrganisation(ServicePage[User]):
    service = accounts.organisation_create
    title = "Add an organisation"
    done = "The organisation is added. Now invite its people."

    def initial(self) -> Json:
        return {"kind": self.request.GET.get("kind")}

    def context(self) -> Json:
        back = reverse("organisations")
        return {"trail": [Link("Organisations", back)], "back": back}


class EditOrganisation(ServicePage[Organisation]):
    service = accounts.organisation_update
    title = "Edit the details"
    button = "Save"


class RequireTwoFactor(ServicePage[Organisation]):
    service = two_factor.organisation_require_two_factor
    title = "Two-factor sign-in"
    button = "Save"


class CreateKey(ServicePage[Organisation]):
    service = keys.signing_key_create
    title = "Add a signing key"
    intro = "It signs from now on, is stored encrypted, and is never given out. Earlier documents still verify."
    done = "The key is added."


class Invite(SecretPage):
    service = accounts.organisation_invite
    title = "Invite a person"
    button = "Make the invitation"
    done = f"Pass this link to the person. It works once, within {accounts.INVITATION_DAYS} days."


class RevokeInvitation(ServicePage[Invitation]):
    service = accounts.invitation_revoke
    title = "Revoke the invitation"
    intro = "Its link stops working. You can invite the person again."
    done = "The invitation is revoked."
    dangerous = True


class EditMembership(ServicePage[Membership]):
    service = accounts.membership_update
    title = "Change the role"


class RemoveMembership(ServicePage[Membership]):
    service = accounts.membership_remove
    title = "Remove the member"
    intro = "The person loses access to the organisation's files at once, in the browser and by token."
    dangerous = True

    def success(self, result: Any) -> HttpResponse:
        response = super().success(result)
        return redirect("organisations") if self.subject.user == self.user else response


def _departures(rule_set: RuleSet) -> Table:
    table = change_table(rule_set.law.departures(rule_set.rules))
    return table.model_copy(update={"columns": ["Setting", "The edition", "This rule set"]})


class RuleSetPage(RecordPage[RuleSet]):
    model = RuleSet
    template = "rule_set.html"

    def context(self) -> Json:
        rule_set = self.subject
        try:
            compared, differences = rules.differences(self.user, rule_set, self.request.GET.get("from"))
        except Refused:
            raise Http404 from None
        return {
            "compared": compared,
            "comparable": [(key, name) for key, (name, _) in rules.comparable(self.user, rule_set).items()],
            "differences": change_table(differences),
            "rule_set": rule_set,
            "actions": self.offers(
                rule_set, "ruleset-edit", "ruleset-copy", "ruleset-serial", "ruleset-enter", "ruleset-retire"
            ),
            "settings": sheet_blocks(
                describe(rule_set.law.rules_model).only(lambda x: x != ("edition",)), rule_set.settings
            ),
            "cautions": rules.cautions(rule_set),
            "departures": _departures(rule_set),
        }


class CreateRuleSet(ServicePage[Organisation]):
    service = rules.rule_set_create
    title = "Add a rule set"
    done = "The rule set is added, and manufacturers can apply under it."


class EditRuleSet(ServicePage[RuleSet]):
    service = rules.rule_set_update
    title = "Edit the rule set"
    button = "Save"
    intro = "Once an application is submitted under a rule set, it keeps that version, and a change makes a new one."


class CopyRuleSet(ServicePage[RuleSet]):
    service = rules.rule_set_copy
    title = "Copy the rule set"
    done = "The copy is added. Manufacturers can apply under it, so change it now."


class SetSerial(ServicePage[RuleSet]):
    service = numbering.rule_set_set_serial
    title = "Set the next serial"
    intro = "For an authority that moves here. It is possible until the first approval of this regulation is granted."

    def success(self, result: RuleSet) -> HttpResponse:
        messages.success(
            self.request, f"The next approval is {numbering.number_for(result, numbering.next_serial(result))}."
        )
        return redirect(url_of(result))


class EnterApproval(ServicePage[RuleSet]):
    service = earlier.rule_set_enter_approval
    title = "Enter an earlier approval"
    intro = (
        "Copy the data of an approval that you granted before you moved here, as of its latest extension. "
        "Amendments are judged against them, and they cannot be changed afterwards."
    )
    done = "The approval is entered, and its manufacturer can amend it."


class RetireRuleSet(ServicePage[RuleSet]):
    service = rules.rule_set_retire
    title = "Retire the rule set"
    intro = "No new approval can then be applied for under it. Submitted applications and extensions keep it."
    done = "The rule set is retired."
    dangerous = True


class CreateDesignation(ServicePage[Organisation]):
    service = rules.designation_create
    title = "Designate a technical service"
    button = "Designate"
    done = "The technical service is designated."


class EditDesignation(ServicePage[Designation]):
    service = rules.designation_update
    title = "Change the designation"
    button = "Save"
    intro = "A test counts only if the designation covers its day."

"""Joining, and a user's own account."""

from typing import Any

from django.contrib import auth, messages
from django.db.models import OuterRef, Subquery
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.crypto import constant_time_compare

from approvals.fields import Json, Node, describe
from approvals.models import ApiToken, Application, AuditEvent, Invitation, Notification, User
from approvals.models.accounts import digest
from approvals.services import notices
from approvals.services.base import Nothing
from approvals.services.organisations import accounts
from approvals.web.base import Page, PublicForm, ServicePage, sign_in, url_of
from approvals.web.timeline import entries


class Joining(PublicForm):
    """A page that a secret link opens, and that ends with the visitor signed in."""

    def join(self, data: Json) -> User:
        raise NotImplementedError

    def act(self, data: Json) -> HttpResponse:
        user = self.join(data)
        if user != self.request.user:
            sign_in(self.request, user)
        return redirect("work")


class Setup(Joining):
    def context(self) -> Json:
        secret = accounts.setup_secret()
        if secret is None or not constant_time_compare(secret, self.kwargs["secret"]):
            raise Http404
        intro = "You will add the organisations and invite their people. An administrator sees none of their files."
        return {"title": "Set up the first administrator", "intro": intro, "button": "Create the account"}

    def fields(self) -> Node:
        return describe(accounts.FirstAccount)

    def join(self, data: Json) -> User:
        return accounts.administrator_create_first(data)


class AcceptInvitation(Joining):
    @property
    def invitation(self) -> Invitation:
        return get_object_or_404(Invitation.open(), secret_hash=digest(self.kwargs["secret"]))

    def context(self) -> Json:
        invitation, signed_in = self.invitation, self.request.user.is_authenticated
        intro = f"This invitation for {invitation.email} gives the role “{invitation.get_role_display()}”."
        return {
            "title": f"Join {invitation.organisation}",
            "intro": f"{intro} You are signed in as {self.user}, and join with that account." if signed_in else intro,
            "button": "Join" if signed_in else "Create the account and join",
            "offer_sign_in": not signed_in,
        }

    def fields(self) -> Node:
        return describe(Nothing if self.request.user.is_authenticated else accounts.NewAccount)

    def join(self, data: Json) -> User:
        return accounts.invitation_accept(
            self.invitation, self.user if self.request.user.is_authenticated else None, data
        )


class Account(Page):
    template = "account.html"

    def context(self) -> Json:
        return {
            "memberships": self.user.memberships.select_related("organisation"),
            "actions": self.offers(self.user, "account-edit", "password"),
            "token_actions": self.offers(self.user, "token-create"),
            "tokens": ApiToken.valid().filter(user=self.user),
            "two_factor_actions": self.offers(self.user, "two-factor-begin", "recovery-codes", "two-factor-end"),
            "timeline": entries(
                AuditEvent.visible_to(self.user)
                .filter(organisation=None, application=None, conformity=None)
                .reverse()[:20]
            ),
        }


class ChangePassword(ServicePage[User]):
    service = accounts.user_change_password
    title = "Change the password"

    def success(self, result: User) -> HttpResponse:
        auth.update_session_auth_hash(self.request, result)
        messages.success(self.request, "The password is changed.")
        return redirect("account")


class EditAccount(ServicePage[User]):
    service = accounts.user_update
    title = "Change the settings"
    button = "Save"


class Notifications(Page):
    template = "notifications.html"

    def context(self) -> Json:
        title = Application.visible_to(self.user).filter(reference=OuterRef("about")).values("title")[:1]
        return {"page": self.paged(Notification.visible_to(self.user).annotate(title=Subquery(title)).reverse())}

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        notices.mark_read(self.user)
        return redirect("notifications")


class SecretPage(ServicePage[Any]):
    """Ends on a page that shows the new secret, once."""

    def success(self, result: accounts.WithSecret) -> HttpResponse:
        return render(
            self.request, "secret.html", {"text": self.done, "secret": result.secret, "back": url_of(self.subject)}
        )


class CreateToken(SecretPage):
    service = accounts.token_create
    title = "Create an API token"
    intro = "A token can do all that you can."
    done = "Send this token in the header “Authorization: Token …”."


class RevokeToken(ServicePage[ApiToken]):
    service = accounts.token_revoke
    title = "Revoke the token"
    intro = "Programs that use it lose their access at once. This cannot be undone, but you can create another."
    done = "The token is revoked."
    dangerous = True

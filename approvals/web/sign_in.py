"""Signing in and out, the second factor, and a forgotten password."""

import time
from typing import Annotated, Any

from axes.handlers.proxy import AxesProxyHandler
from axes.helpers import get_lockout_response
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth import signals, views
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from approvals import qr
from approvals.fields import Json, Node, describe
from approvals.http import Access
from approvals.layout import Block, item
from approvals.models import User
from approvals.services.organisations import accounts, passwords, two_factor
from approvals.text import Line, titled
from approvals.web.accounts import SecretPage
from approvals.web.base import PublicForm, ServicePage, sign_in
from calc.schema import Model, parse, refuse

_HALF_WAY, _PATIENCE_S = "half_signed_in", 300


class SignIn(views.LoginView):
    access = Access.PUBLIC
    template_name = "sign_in.html"
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> Json:
        return {**super().get_context_data(**kwargs), "needs_setup": accounts.setup_secret() is not None}

    def form_valid(self, form: Any) -> HttpResponse:
        user = form.get_user()
        if not user.two_factor:
            return super().form_valid(form)
        self.request.session.cycle_key()
        self.request.session[_HALF_WAY] = {
            "user": str(user.pk),
            "password": user.get_session_auth_hash(),
            "until": time.time() + _PATIENCE_S,
            "next": self.get_success_url(),
        }
        return redirect("second-factor")


class AnyCode(Model):
    code: Annotated[Line, titled("Code", "From your authenticator app, or one of your recovery codes.")]


class SecondFactor(PublicForm):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        begun = request.session.get(_HALF_WAY)
        user = User.objects.filter(pk=begun["user"], is_active=True).first() if begun else None
        if (
            not begun
            or user is None
            or time.time() > begun["until"]
            or user.get_session_auth_hash() != begun["password"]
        ):
            return redirect("sign-in")
        self.claimed = user
        return super().dispatch(request, *args, **kwargs)

    def context(self) -> Json:
        return {"title": "Enter your code", "button": "Sign in"}

    def fields(self) -> Node:
        return describe(AnyCode)

    def act(self, data: Json) -> HttpResponse:
        credentials = {"username": self.claimed.username}
        if not AxesProxyHandler.is_allowed(self.request, credentials):
            locked: HttpResponse = get_lockout_response(self.request, credentials=credentials)
            return locked
        if not two_factor.accepts(self.claimed, parse(AnyCode, data).code):
            signals.user_login_failed.send(__name__, credentials=credentials, request=self.request)
            refuse("code", message="That code is wrong, or has been used.")
        target = self.request.session.pop(_HALF_WAY)["next"]
        sign_in(self.request, self.claimed)
        return redirect(target)


class SignOut(views.LogoutView):
    access = Access.PUBLIC


class ForgotPassword(PublicForm):
    def context(self) -> Json:
        intro = "You get a link by e-mail, with which you can set a new one."
        if "dummy" in settings.EMAIL_BACKEND:
            intro = "This installation sends no e-mail. Ask its operator for a link."
        return {"title": "Forgotten password", "intro": intro, "button": "Send the link"}

    def fields(self) -> Node:
        return describe(passwords.Forgotten)

    def act(self, data: Json) -> HttpResponse:
        passwords.ask_for_reset(data)
        messages.success(self.request, "If an account has that address, the link is on its way.")
        return redirect("sign-in")


class ResetPassword(PublicForm):
    @property
    def owner(self) -> User:
        user = get_object_or_404(User, pk=self.kwargs["pk"])
        if not passwords.may_reset(user, self.kwargs["secret"]):
            raise Http404
        return user

    def context(self) -> Json:
        return {"title": f"A new password for {self.owner.username}", "button": "Set the password"}

    def fields(self) -> Node:
        return describe(passwords.Replacement)

    def act(self, data: Json) -> HttpResponse:
        passwords.reset_password(self.owner, self.kwargs["secret"], data)
        messages.success(self.request, "The password is set. Sign in with it.")
        return redirect("sign-in")


class BeginTwoFactor(ServicePage[User]):
    service = two_factor.user_begin_two_factor
    title = "Set up two-factor sign-in"
    button = "Continue"
    intro = "You need an authenticator app. Signing in then takes your password and a code from the app."

    def success(self, result: Any) -> HttpResponse:
        return redirect("two-factor-confirm")


class RenewRecoveryCodes(SecretPage):
    service = two_factor.user_renew_recovery_codes
    title = "Make new recovery codes"
    done = "Keep these recovery codes in a safe place. Each lets you sign in once without your app."


class ConfirmTwoFactor(SecretPage):
    service = two_factor.user_confirm_two_factor
    title = BeginTwoFactor.title
    button = "Switch it on"
    intro = "Scan the code with your authenticator app, or type the key into it."
    done = f"Two-factor sign-in is on. {RenewRecoveryCodes.done}"

    def summary(self) -> list[Block]:
        return [item("", "Key", two_factor.enrolment(self.subject)[0])]

    def context(self) -> Json:
        begun = self.subject.totp_secret and not self.subject.two_factor
        return {"code": qr.drawing(two_factor.enrolment(self.subject)[1])} if begun else {}

    def success(self, result: accounts.WithSecret) -> HttpResponse:
        assert isinstance(result.record, User)
        self.request.user = result.record
        auth.update_session_auth_hash(self.request, result.record)
        return super().success(result)


class EndTwoFactor(ServicePage[User]):
    service = two_factor.user_end_two_factor
    title = "Switch two-factor sign-in off"
    intro = "An organisation that requires it is closed to you until you set it up again."
    dangerous = True

    def success(self, result: User) -> HttpResponse:
        auth.update_session_auth_hash(self.request, result)
        return super().success(result)

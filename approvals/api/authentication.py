from typing import Any

from drf_spectacular.authentication import TokenScheme
from rest_framework import authentication, exceptions

from approvals.models import ApiToken, User
from approvals.models.accounts import digest


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, Any]:
        token = ApiToken.valid().select_related("user").filter(secret_hash=digest(key)).first()
        if token is None:
            raise exceptions.AuthenticationFailed("The token is unknown, revoked or expired.")
        return token.user, token


class _Scheme(TokenScheme):  # type: ignore[no-untyped-call]
    target_class = "approvals.api.authentication.TokenAuthentication"
    name = "token"
    priority = 1

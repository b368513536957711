"""Questions between the three parties. All three read them, and they hold nothing up."""

from typing import Annotated, Literal

from approvals.models import Application, Kind, Message, Role
from approvals.services import audit
from approvals.services.applying.applications import Answer
from approvals.services.base import ANY_PARTY, Actor, service, unless
from approvals.text import Lines, titled
from calc.schema import Model, choice, refuse


class Question(Model):
    to: Annotated[
        Literal["manufacturer", "technical_service", "authority"], choice("Who shall answer", dict(Kind.choices))
    ]
    text: Annotated[Lines, titled("Question", "All three parties can read it.")]


@service(
    ANY_PARTY,
    lambda actor, application: unless(application.submitted_at, "The other parties do not see a draft."),
    repeated=lambda application, data: application.messages.filter(to=data.to, text=data.text, answer=None).first(),
)
def application_ask(actor: Actor, application: Application, data: Question) -> Message:
    if data.to == actor.kind:
        refuse("to", message="Choose one of the other two parties.")
    message = application.messages.create(sort=Message.Sort.QUESTION, **data.given(), **actor.authorship())
    audit.record(actor, application, "message.asked", data.text, after=data.as_json())
    return message


def _asked_of(actor: Actor, message: Message) -> list[str]:
    if not message.is_open:
        return ["This waits for no answer."]
    mine = message.application.party(message.to) in actor.user.organisations(Role.EDIT)
    return unless(mine, "The question is for another party.")


@service(
    ANY_PARTY,
    _asked_of,
    repeated=lambda message, data: Message.objects.filter(question=message, text=data.answer).first(),
)
def message_answer(actor: Actor, message: Message, data: Answer) -> Message:
    application = message.application
    actor = Actor(actor.user, application.party(message.to))
    answer = application.messages.create(
        sort=Message.Sort.ANSWER, text=data.answer, question=message, **actor.authorship()
    )
    audit.record(actor, application, "message.answered", data.answer, after=data.as_json())
    return answer

"""Questions between the parties, and telling people what waits for them."""

from django.core import mail
from django.urls import reverse
from django.utils import timezone

from approvals.models import Notification
from approvals.services import notices
from approvals.services.applying import questions
from approvals.services.finding import moves
from approvals.services.issuing import decisions
from approvals.services.organisations import accounts
from tests.app.conftest import blocked, refused
from tests.system.processes import free_port


def told(user):
    return [each.text for each in Notification.visible_to(user)]


def test_each_party_is_told_once_of_what_waits_for_it(bike):
    assert (told(bike.tester), told(bike.maker), told(bike.officer)) == (["Test vehicle: log the first test"], [], [])
    letter = next(each for each in mail.outbox if each.to == [bike.tester.email] and "news" in each.subject)
    assert reverse("campaign-log-test", args=[bike.campaign("T").pk]) in letter.body
    assert "Doğanşah" not in letter.subject + letter.body
    accounts.user_update(bike.maker, bike.maker, {"name": "M", "wants_mail": False})
    mail.outbox.clear()
    bike.run("T", 1.0).report()
    notices.sweep()
    assert "Have a second person verify test RS-T01" in told(bike.verifier)
    assert told(bike.officer) == ["Review the file and decide"]
    assert [each.notifications.filter(read=False).count() for each in (bike.verifier, bike.officer)] == [0, 1]
    decisions.application_refuse(bike.officer, bike.application, {"reason": "No."})
    assert (told(bike.maker), [each for each in mail.outbox if each.to == [bike.maker.email]]) == (
        ["Approval refused"],
        [],
    )
    accounts.membership_remove(bike.tester, bike.verifier.memberships.get())
    assert told(bike.verifier) == []


def test_a_question_waits_for_its_party_and_stays_on_the_application(bike, client):
    ask = questions.application_ask
    assert list(refused(ask, bike.tester, bike.application, {"to": "technical_service", "text": "?"})) == ["to"]
    question = ask(bike.tester, bike.application, {"to": "authority", "text": "May we use <cell 3>?"})
    assert told(bike.officer) == ["Answer the question of the technical service"]
    assert "another party" in blocked(questions.message_answer, bike.maker, question, {"answer": "Yes."})
    questions.message_answer(bike.officer, question, {"answer": "Certainly."})
    assert (moves.work_of(bike.officer), told(bike.tester)[-1]) == ([], "Question answered")
    client.force_login(bike.maker)
    page = client.get(reverse("application", args=[bike.pk])).text
    assert all(words in page for words in ("May we use &lt;cell 3&gt;?", "Certainly.", "1 new"))
    assert " new<" not in client.post(reverse("notifications"), follow=True).text


def test_nothing_breaks_while_the_mail_server_is_away_and_the_mail_follows_later(bike, settings):
    working, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    questions.application_ask(bike.tester, bike.application, {"to": "authority", "text": "?"})
    assert len(told(bike.officer)) == 1
    settings.EMAIL_BACKEND = working
    mail.outbox.clear()
    Notification.objects.exclude(mail_at=None).update(mail_at=timezone.now())
    notices.sweep()
    notices.sweep()
    assert [each.to for each in mail.outbox] == [[bike.officer.email]]

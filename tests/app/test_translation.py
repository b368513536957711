"""Pages in another language, from a gettext file; records and documents stay in English."""

import html
import io
import re

import pytest
from babel.messages.pofile import read_po, write_po
from django.core.management import call_command
from django.urls import reverse

from approvals.models import AuditEvent
from approvals.templating import said, text
from approvals.translation import Catalogue


def test_a_filled_in_sentence_finds_its_entry(tmp_path):
    entries = {
        "Vehicle H": "Fahrzeug H",
        "{campaign}: log the {which} test": "{which} Prüfung von {campaign}",
        "first": "Erste",
        "Test {number}": "Prüfung",
        "Mass": "Masse",
    }
    path = tmp_path / "de.po"
    path.write_text("".join(f'msgid "{a}"\nmsgstr "{b}"\n\n' for a, b in entries.items()), encoding="utf-8")
    translate = Catalogue(path).translate
    assert translate("Vehicle H: log the first test") == "Erste Prüfung von Fahrzeug H"
    assert translate("Vehicle H / Mass (kg)") == "Fahrzeug H / Masse (kg)"
    assert translate("Test 1") == "Test 1"


def test_words_are_never_markup():
    assert text("<b>{name}</b>", name="<i>{name}") == "&lt;b&gt;&lt;i&gt;{name}&lt;/b&gt;"
    assert (
        said("<NOx> at v_max, in co2_g_km or a_b.csv")
        == "&lt;NO<sub>x</sub>&gt; at v<sub>max</sub>, in co2_g_km or a_b.csv"
    )


@pytest.fixture
def shouting(settings, tmp_path):
    """A language that is English in capitals, made from the file that a translator would get."""
    settings.TRANSLATIONS, settings.LANGUAGES = tmp_path, [("en-gb", ""), ("de", "")]
    call_command("write_texts", "de", stdout=io.StringIO())
    with (tmp_path / "de.po").open("r+b") as file:
        catalogue = read_po(file)
        for entry in catalogue:
            if entry.id:
                entry.string = "".join(x if x[:1] == "{" else x.upper() for x in re.split(r"(\{\w+\})", entry.id))
        file.seek(0)
        write_po(file, catalogue)
    return {"Accept-Language": "de"}


def test_the_words_of_the_pages_are_in_the_file(shouting, car, client):
    client.force_login(car.tester)
    campaign = car.run("H", 0.995).campaign("H")
    pages = [reverse(name) for name in ("work", "overview", "applications", "approvals", "account", "notifications")]
    pages += [reverse("application", args=[car.pk]), reverse("campaign", args=[campaign.pk])]
    pages += [reverse("campaign-log-test", args=[campaign.pk])]
    shown = [
        html.unescape(words).strip()
        for url in pages
        for words in re.findall(
            r'<(?:h2|h3|th|label|button|summary|a class="button)\b[^>]*>([^<]+)', client.get(url, headers=shouting).text
        )
    ]
    assert len(shown) > 200
    assert {words for words in shown if re.search(r"\b[A-Z][a-z]{3}", words)} == {
        "CALIBRATION OF Analyser bench 0417",
        "CALIBRATION OF Cell 2",
    }

    client.post(reverse("test-void", args=[campaign.tests.get().pk]), {"reason": "Leak."}, headers=shouting)
    assert AuditEvent.objects.last().subject.startswith("Voiding of a test: Vehicle H")

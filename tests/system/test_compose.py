import re
from pathlib import Path

import yaml

from typeapproval.cli import COMMANDS

ROOT = Path(__file__).resolve().parents[2]


def test_the_compose_file_joins_its_services_and_has_no_default_secret():
    text = (ROOT / "docker-compose.yml").read_text()
    compose = yaml.safe_load(text)
    services = compose["services"]
    for name in ("web", "worker"):
        service = services[name]
        assert service["command"][1] in COMMANDS
        assert service["environment"]["DATABASE_URL"].endswith("@postgres/typeapproval")
        assert service["environment"]["REDIS_URL"] == "redis://redis/0"
        assert service["volumes"] == ["files:/data"]
        assert set(service["depends_on"]) <= set(services)
    assert all("healthcheck" in service for service in services.values())
    mounted = {volume.partition(":")[0] for service in services.values() for volume in service.get("volumes", [])}
    assert mounted == set(compose["volumes"]) == {"database", "files"}
    assert [name for name, service in services.items() if "ports" in service] == ["web"]
    assert set(re.findall(r"\$\{(?:SECRET_KEY|POSTGRES_PASSWORD)(..)", text)) == {":?"}

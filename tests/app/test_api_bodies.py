"""The schema describes the body that each operation really takes."""

import pytest

from approvals.api.urls import router
from tests.app.conftest import api_of


@pytest.fixture
def bodies(client):
    schema = client.get("/api/v1/schema/", {"format": "json"}).json()
    return {
        (method, path): schema["components"]["schemas"][body["schema"]["$ref"].rpartition("/")[2]]
        for path, operations in schema["paths"].items()
        for method, operation in operations.items()
        if (body := operation.get("requestBody", {}).get("content", {}).get("application/json"))
        and "$ref" in body["schema"]
    }


def test_a_patch_may_leave_every_field_out(bodies, world):
    patches = [body for (method, _), body in bodies.items() if method == "patch"]
    assert patches
    for body in patches:
        assert "required" not in body
        assert not any("default" in field for field in body["properties"].values())
        assert "$ref" not in str(body), "The fields of a nested model may be left out too."
    user = world.users["carmaker"]
    answer = api_of(user).patch(f"/api/v1/users/{user.pk}/", {"wants_mail": False}, content_type="application/json")
    assert (answer.status_code, answer.json()["name"]) == (200, user.name)


def test_each_step_is_described_by_its_own_model(bodies):
    steps = {
        ("post", f"/api/v1/{prefix}/{{id}}/{handler.url_path}/"): set(handler.service.input_model.model_fields)
        for prefix, resource, _ in router.registry
        for handler in resource.get_extra_actions()
        if hasattr(handler, "service") and handler.service.input_model.model_fields
    }
    assert steps
    assert {place: set(bodies[place]["properties"]) for place in steps} == steps

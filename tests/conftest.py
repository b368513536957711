import pytest

from approvals.demo.world import ORGANISATIONS, World

PASSWORD = "correct horse battery"


@pytest.fixture
def world(transactional_db):
    """The demo's organisations and people. Transactions really commit, so tasks run as they do in the product."""
    return World.create(dict.fromkeys(("admin", *ORGANISATIONS), PASSWORD))

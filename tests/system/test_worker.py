"""What a supervisor sees of a worker, and which broker the worker uses."""

from redis import Redis

from tests.system.processes import Installation, eventually, redis


def test_a_worker_that_fails_says_so_in_its_exit_status(tmp_path):
    with redis(tmp_path) as broker:
        installation = Installation(tmp_path, REDIS_URL=broker)
        installation.run("manage", "migrate")
        failed = installation.run("worker", "--only", "lists", "--pidfile", tmp_path / "absent" / "pid")
        misspelt = installation.run("worker", "--concurency", "1")
    assert (failed.returncode, "LockFailed" in failed.stderr) == (1, True)
    assert (misspelt.returncode, "--concurrency" in misspelt.stderr, "Traceback" in misspelt.stderr) == (2, True, False)


def test_the_settings_of_another_celery_application_are_ignored_and_a_stop_is_no_failure(tmp_path):
    foreign = dict.fromkeys(("BROKER_URL", "CELERY_BROKER_URL"), "memory://localhost/")
    with redis(tmp_path) as broker, Installation(tmp_path, REDIS_URL=broker, **foreign) as installation:
        installation.run("manage", "migrate")
        installation.run("manage", "shell", "-c", "from approvals.services.base import queue; queue('announce', 1)")
        with Redis.from_url(broker) as client:
            assert client.llen("typeapproval.documents") == 1
            worker = installation.start("worker", "--only", "documents", "--concurrency", "1")
            eventually(lambda: "approvals.announce" in installation.log("worker"))
        worker.terminate()
        assert worker.wait(120) == 0

"""What the installation asks of its connections to Redis and PostgreSQL."""

import os
import signal
import socket
import subprocess

import psycopg
from redis import Redis

from tests.system.processes import Installation, eventually, free_port, postgresql, redis, running

SEND = "from approvals.services.base import queue; queue('mail', 1)"


def shell(installation, code):
    """The alarm only ends a test that hangs."""
    return installation.run("manage", "shell", "-v0", "-c", f"import os, signal; signal.alarm(100); {code}")


def test_a_broker_that_stops_answering_holds_no_request_for_ever(tmp_path):
    with redis(tmp_path) as broker, Redis.from_url(broker) as client:
        server = client.info()["process_id"]
        run = shell(Installation(tmp_path, REDIS_URL=broker), f"{SEND}; os.kill({server}, signal.SIGSTOP); {SEND}")
        os.kill(server, signal.SIGCONT)
    assert (run.returncode, "The sweep will queue it again" in run.stderr) == (0, True)


def test_the_brokers_certificate_is_checked(tmp_path):
    port, key, own = free_port(), tmp_path / "key.pem", tmp_path / "own.pem"
    names = ["-subj", "/CN=broker", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(["openssl", "req", "-x509", "-nodes", *names, "-keyout", key, "-out", own], check=True)
    tls = ["--tls-port", str(port), "--tls-cert-file", own, "--tls-key-file", key, "--tls-auth-clients", "no"]
    server = ["redis-server", "--bind", "127.0.0.1", "--port", "0", "--save", "", *tls]
    with running(server, tmp_path / "redis.log", cwd=tmp_path):
        eventually(lambda: socket.create_connection(("127.0.0.1", port)).close() is None)
        url = f"rediss://127.0.0.1:{port}/0"
        assert "CERTIFICATE_VERIFY_FAILED" in shell(Installation(tmp_path, REDIS_URL=url), SEND).stderr
        assert shell(Installation(tmp_path, REDIS_URL=f"{url}?ssl_ca_certs={own}"), SEND).stderr == ""


def test_a_transaction_sees_what_was_committed_while_it_waited_for_a_lock(tmp_path):
    code = "from django.db import connection as c; c.set_autocommit(False); "
    code += "print(*c.cursor().execute('SHOW transaction_isolation').fetchone())"
    with postgresql() as url, psycopg.connect(url, autocommit=True) as database:
        database.execute("ALTER DATABASE postgres SET default_transaction_isolation = 'repeatable read'")
        assert shell(Installation(tmp_path, DATABASE_URL=url), code).stdout == "read committed\n"


def test_a_worker_keeps_its_connection_and_replaces_one_that_was_cut(tmp_path):
    others = "SELECT pid FROM pg_stat_activity WHERE query LIKE '%notification%' AND pid <> pg_backend_pid()"
    with (
        postgresql() as url,
        redis(tmp_path) as broker,
        psycopg.connect(url, autocommit=True) as database,
        Installation(tmp_path, DATABASE_URL=url, REDIS_URL=broker) as installation,
    ):
        installation.run("manage", "migrate")
        installation.start("worker", "--only", "documents", "--concurrency", "1")

        def connection_after_task(count):
            shell(installation, SEND)
            eventually(lambda: installation.log("worker").count("succeeded") == count)
            return database.execute(others).fetchone()

        first = connection_after_task(1)
        assert first is not None
        assert connection_after_task(2) == first
        database.execute("SELECT pg_terminate_backend(%s, 60000)", first)
        assert connection_after_task(3) not in (first, None)

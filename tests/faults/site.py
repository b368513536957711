"""An installation whose parts can be broken."""

import contextlib
import sys
import threading
import time
from collections import Counter
from pathlib import Path

from tests.system.processes import Installation, Postgresql, Redis


class Site(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.traps, self.suffered, self._one_at_a_time = folder / "traps", Counter(), threading.Lock()
        self.traps.mkdir()
        self.database, self.broker = self.enter_context(Postgresql()), self.enter_context(Redis(folder))
        settings = {"DATABASE_URL": self.database.url, "REDIS_URL": self.broker.url, "TRAPS": str(self.traps)}
        settings |= {"PYTHONPATH": str(Path(__file__).resolve().parents[2]), "API_REQUESTS_PER_MINUTE": "100000"}
        self.installation = self.enter_context(
            Installation(folder, (sys.executable, "-m", "tests.faults.rigged"), **settings)
        )
        self.installation.serve("--workers", "2").add_people()
        self.installation.start("worker", "--concurrency", "2")

    @contextlib.contextmanager
    def killing_in(self, place):
        """It counts only if a process did die there."""
        armed = self.traps / place
        try:
            armed.touch(exist_ok=False)
            mine = True
        except FileExistsError:
            mine = False
        yield
        if not mine:
            return
        try:
            armed.unlink()
        except FileNotFoundError:
            self.suffered[f"a process killed in {place}"] += 1

    @contextlib.contextmanager
    def _outage(self, name):
        with self._one_at_a_time:
            yield
            self.suffered[name] += 1

    @contextlib.contextmanager
    def without_broker(self):
        with self._outage("Redis stopped, and started empty"):
            self.broker.stop()
            yield
            self.broker.start()

    def lose_broker(self):
        with self.without_broker():
            time.sleep(1)

    def restart_database(self):
        with self._outage("PostgreSQL stopped without a checkpoint"):
            self.database.stop()
            self.database.start()

    def refuse_files(self):
        files = self.installation.data / "files"
        with self._outage("the file store refusing"):
            files.mkdir(exist_ok=True)
            # Permissions would not stop root. A link to nowhere in the place of each folder that is still free does.
            blockers = [each for each in (files / f"{n:02x}" for n in range(256)) if not each.exists()]
            for each in blockers:
                with contextlib.suppress(FileExistsError):
                    each.symlink_to("nowhere")
            time.sleep(4)
            for each in filter(Path.is_symlink, blockers):
                each.unlink()

    def deliver_twice(self):
        with self._outage("every task delivered twice"):
            (self.traps / "twice").touch()
            time.sleep(4)
            (self.traps / "twice").unlink()

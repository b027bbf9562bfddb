"""A real PostgreSQL of the test's own, on loopback."""

import os
import pwd
import signal
import subprocess
import tempfile
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import psycopg

from orgplan_cli.stack import free_ports
from tests.support.servers import eventually
from tests.support.tools import program

PASSWORD = "not-for-the-logs"


def _programs():
    """Debian keeps the server's programs off PATH, in a folder for each major version."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)
    return Path(program("initdb", also=debian)).resolve().parent


class Postgres:
    """`url` names its first database, and `new_database()` gives the URL of an empty one."""

    def __init__(self, folder):
        self._folder = folder
        self._programs = _programs()
        self._user = {}
        if os.geteuid() == 0:
            self._become_nobody()
        [self.port] = free_ports(1)
        self.url = self._url_of("postgres")
        setup = ["--username=orgplan", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"]
        assert self._run("initdb", *setup).wait() == 0, self._log_text()
        self.start()

    def start(self):
        self.process = self._run("postgres", "-h", "127.0.0.1", "-p", str(self.port), "-k", "")
        eventually(self._answers, "PostgreSQL")

    def stop(self):
        """As a crash does: nothing is flushed, and the next start replays the log."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    @contextmanager
    def frozen(self):
        """Connections stay open and get no answer."""
        server = psutil.Process(self.process.pid)
        server.suspend()
        processes = [server, *server.children()]
        try:
            for process in processes:
                with suppress(psutil.NoSuchProcess):
                    process.suspend()
            yield
        finally:
            for process in processes:
                with suppress(psutil.NoSuchProcess):
                    process.resume()

    def new_database(self):
        name = f"test_{uuid.uuid4().hex}"
        with psycopg.connect(self.url, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self._url_of(name)

    def _url_of(self, database):
        return f"postgresql://orgplan:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def _become_nobody(self):
        """PostgreSQL refuses to run as root."""
        nobody = pwd.getpwnam("nobody")
        self._user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        os.chown(self._folder, nobody.pw_uid, nobody.pw_gid)

    def _run(self, program, *arguments):
        command = [self._programs / program, "-D", self._folder / "data", *arguments]
        with (self._folder / "log").open("ab") as log:
            return subprocess.Popen(command, cwd=self._folder, stdout=log, stderr=log, **self._user)

    def _log_text(self):
        return (self._folder / "log").read_text()

    def _answers(self):
        assert self.process.poll() is None, self._log_text()
        with suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True
        return False


@contextmanager
def postgres():
    with tempfile.TemporaryDirectory() as folder:
        started = Postgres(Path(folder))
        try:
            yield started
        finally:
            started.stop()

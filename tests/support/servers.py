"""Real servers as child processes on loopback."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
from prometheus_client.parser import text_string_to_metric_families

from orgplan.kinds import HOSTS
from orgplan_cli.stack import free_ports

ROOT = Path(__file__).resolve().parents[2]
ORGPLAN = (sys.executable, "-m", "orgplan_cli")
# Only a hang waits this long.
PATIENCE_SECONDS = 120


def eventually(condition, what="the condition"):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.03)
    return value


def environment(**settings):
    """This process's environment, with only these ORGPLAN_* settings."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("ORGPLAN_")}
    texts = {
        name: json.dumps(value) if isinstance(value, dict | list) else str(value)
        for name, value in settings.items()
    }
    return kept | {f"ORGPLAN_{name.upper()}": text for name, text in texts.items()}


def metric_in(text, name, **labels):
    """The sum of the series that have this name and these labels."""
    samples = (sample for family in text_string_to_metric_families(text) for sample in family.samples)
    return sum(each.value for each in samples if each.name == name and labels.items() <= each.labels.items())


class Server:
    """`name` is what `orgplan serve` takes, or "scripted" for a dsm service of scripted solvers."""

    def __init__(self, name, log_file, extra_environment, settings):
        ports = dict(zip(("port", "grpc_port", "metrics_port"), free_ports(3), strict=True))
        self.settings = {**ports, "solver_processes": 1, "drain_seconds": 1, **settings}
        self.address = f"127.0.0.1:{self.settings['port']}"
        self.url = f"{'http' if name == 'gateway' else 'grpc'}://{self.address}"
        self.grpc_address = f"127.0.0.1:{self.settings['grpc_port']}" if name == "gateway" else self.address
        scripted = (sys.executable, "-m", "tests.support.scripted_service")
        self._command = scripted if name == "scripted" else (*ORGPLAN, "serve", name)
        self._environment = environment(**self.settings) | extra_environment
        self._log_file = log_file
        self._http = httpx.Client(
            base_url=f"http://127.0.0.1:{self.settings['metrics_port']}", trust_env=False
        )
        self.start()

    def start(self):
        with self._log_file.open("ab") as log:
            self.process = subprocess.Popen(self._command, env=self._environment, cwd=ROOT, stderr=log)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def answers(self, probe):
        try:
            return self._http.get(probe).is_success
        except httpx.TransportError:
            return False

    def wait_for(self, probe="/readyz"):
        eventually(lambda: self.process.poll() is not None or self.answers(probe), probe)
        assert self.process.poll() is None, self.log_text()
        return self

    def metrics_text(self):
        return self._http.get("/metrics").text

    def metric(self, name, **labels):
        return metric_in(self.metrics_text(), name, **labels)

    def log_text(self):
        return self._log_file.read_text()

    def logs(self):
        return [
            json.loads(line)
            for line in self.log_text().splitlines()
            if line.startswith("{") and line.endswith("}")
        ]


@contextmanager
def server(name, *, extra_environment=None, **settings):
    """Starts a server and kills it afterwards. Call `wait_for` to have it ready."""
    with tempfile.TemporaryDirectory() as folder:
        started = Server(
            name, Path(folder) / "log", extra_environment or {}, {"data_dir": folder, **settings}
        )
        try:
            yield started
        finally:
            started.kill()


def gateway_to(*services, **settings):
    """A gateway that takes these replicas for every service, so that it is ready as soon as they are."""
    target = "ipv4:" + ",".join(service.address for service in services)
    return server("gateway", service_addresses=dict.fromkeys(HOSTS, target), **settings)


@contextmanager
def orgplan_up(data_dir, **settings):
    """Gives the process of a ready `orgplan up`, with its `url` and `grpc_url`."""
    port, grpc_port = free_ports(2)
    flags = ["--port", str(port), "--grpc-port", str(grpc_port), "--data-dir", str(data_dir)]
    env = environment(**{"solver_processes": 1, "log_level": "warning", **settings})
    with subprocess.Popen([*ORGPLAN, "up", *flags], env=env, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert "ready" in process.stdout.readline()
            process.url, process.grpc_url = f"http://127.0.0.1:{port}", f"grpc://127.0.0.1:{grpc_port}"
            yield process
        finally:
            process.terminate()

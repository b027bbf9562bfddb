"""What the platform itself costs: latency, job throughput, memory over a batch, and scaling out."""

import statistics
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import psutil

from benchmarks import harness
from benchmarks.generators.dsm import marks_problem, random_problem
from orgplan.client import Client
from orgplan.kinds import HOSTS
from orgplan.v1 import jobs_pb2
from orgplan.v1.common_pb2 import STATUS_OPTIMAL
from tests.support.postgres import postgres
from tests.support.servers import Server, gateway_to, server

TINY = marks_problem(4, 2, seed=0)
LONGER = random_problem(60, 6, seed=0)
CALLERS = 4


class Platform:
    """Real processes on loopback with their default settings, logs included."""

    def __init__(self, held: ExitStack) -> None:
        database = held.enter_context(postgres())
        self.replicas = [held.enter_context(server("dsm")) for _ in range(2)]
        service = self.replicas[0]
        self.gateway = held.enter_context(gateway_to(service, database_url=database.url))
        self.gateway_to_both = held.enter_context(gateway_to(*self.replicas))
        addresses = dict.fromkeys(HOSTS, service.address)
        worker = held.enter_context(server("worker", service_addresses=addresses, database_url=database.url))
        for each in (*self.replicas, self.gateway, self.gateway_to_both, worker):
            each.wait_for()
        own = {"gateway": self.gateway, "worker": worker, "service": service}
        self.processes = {name: psutil.Process(each.process.pid) for name, each in own.items()}
        [self.processes["solver"]] = self.processes["service"].children()
        self.processes["client"] = psutil.Process()
        self._database = psutil.Process(database.process.pid)

    def cpu_seconds(self) -> dict[str, float]:
        used = {name: sum(process.cpu_times()[:2]) for name, process in self.processes.items()}
        used["PostgreSQL"] = sum(self._database.cpu_times()[:4])
        for backend in self._database.children():
            with suppress(psutil.NoSuchProcess):
                used["PostgreSQL"] += sum(backend.cpu_times()[:2])
        return used

    def megabytes(self) -> dict[str, float]:
        return {name: process.memory_info().rss / 1e6 for name, process in self.processes.items()}


def latency(platform: Platform, count: int = 300) -> str:
    routes = {
        "gRPC to the service": platform.replicas[0].url,
        "gRPC through the gateway": f"grpc://{platform.gateway.grpc_address}",
        "HTTP through the gateway": platform.gateway.url,
    }
    rows = []
    for name, url in routes.items():
        with Client(url) as client:
            timings = [_timed_solve(client) for _ in range(20 + count)][20:]
        totals, added = zip(*timings, strict=True)
        figures = statistics.median(totals), statistics.median(added), statistics.quantiles(added, n=20)[-1]
        rows.append([name, *(f"{1000 * seconds:.1f}" for seconds in figures)])
    caption = (
        f"Latency of {count} solves of a 4-task dsm problem (fewest feedback marks), one after another from "
        "the Python client. Added is the round trip less the solver's own `elapsed_seconds`; the target is a "
        "median under 10 ms."
    )
    return harness.table(
        caption, ["Route", "Median round trip, ms", "Median added, ms", "95% added, ms"], rows
    )


def _timed_solve(client: Client) -> tuple[float, float]:
    began = time.perf_counter()
    summary = client.dsm.solve(TINY).summary
    seconds = time.perf_counter() - began
    assert summary.status == STATUS_OPTIMAL
    return seconds, seconds - summary.elapsed_seconds


def jobs(platform: Platform, singles: int = 1000, members: int = 10_000) -> Iterator[str]:
    memory: dict[int, Mapping[str, float]] = {}
    rows = []
    with Client(platform.gateway.url) as client:
        _submit_singly(client, 50)
        for name, count, work in (
            (
                f"{singles:,} single jobs from {CALLERS} callers",
                singles,
                lambda: _submit_singly(client, singles),
            ),
            (f"One batch of {members:,}", members, lambda: memory.update(_batch(platform, client, members))),
        ):
            before, began = platform.cpu_seconds(), time.perf_counter()
            work()
            seconds, after = time.perf_counter() - began, platform.cpu_seconds()
            costs = [f"{1000 * (after[part] - before[part]) / count:.1f}" for part in after]
            rows.append([name, f"{count / seconds:.0f}", *costs])
    caption = (
        "Jobs of the same problem on PostgreSQL, with durable commits, over HTTP, from the first submission "
        "until the last has finished; the batch's results are streamed back too. One worker and one solver "
        "process. The target is 100 a second. The other columns are each part's processor time, in ms a job."
    )
    yield harness.table(caption, ["Load", "Jobs a second", *after], rows)
    rows = [[f"{done:,}", *(f"{each:.0f}" for each in sizes.values())] for done, sizes in memory.items()]
    caption = "Resident memory in MB during that batch, by the number of results received."
    yield harness.table(caption, ["Results", *platform.processes], rows)


def _submit_singly(client: Client, count: int) -> None:
    with ThreadPoolExecutor(CALLERS) as callers:
        ids = list(callers.map(lambda _: client.jobs.submit(TINY).id, range(count)))
    for job_id in sorted(ids)[-2 * CALLERS :]:
        assert client.jobs.result(job_id).summary.status == STATUS_OPTIMAL
    for state in (jobs_pb2.JOB_STATE_QUEUED, jobs_pb2.JOB_STATE_RUNNING, jobs_pb2.JOB_STATE_FAILED):
        for job in client.jobs.list(state=state):
            client.jobs.result(job.id)


def _batch(platform: Platform, client: Client, size: int) -> dict[int, Mapping[str, float]]:
    memory = {0: platform.megabytes()}
    batch = client.batches.submit((TINY for _ in range(size)), size=size)
    for done, job in enumerate(client.batches.results(batch.id), start=1):
        assert job.result.dsm.summary.status == STATUS_OPTIMAL
        if done % (size // 5) == 0:
            memory[done] = platform.megabytes()
    return memory


def scaling(platform: Platform, seconds: float = 5, iterations: int = 20) -> str:
    rates = [
        _solves_a_second(each, seconds, iterations) for each in (platform.gateway, platform.gateway_to_both)
    ]
    caption = (
        f"Solves of a 60-task dsm problem (annealing, one thread, {iterations} iterations) through the "
        f"gateway from {CALLERS} callers for {seconds:g} s. Each replica has one solver process, and shares "
        "the machine with the gateway and the callers. The target is 1.7 times."
    )
    rows = [[count, f"{rate:.1f}", f"{rate / rates[0]:.2f}"] for count, rate in enumerate(rates, start=1)]
    return harness.table(caption, ["Replicas", "Solves a second", "Times one replica"], rows)


def _solves_a_second(gateway: Server, seconds: float, iterations: int) -> float:
    def keep_solving(_: int) -> int:
        solved = 0
        while time.perf_counter() < began + seconds:
            client.dsm.solve(LONGER, method="annealing", threads=1, iteration_limit=iterations)
            solved += 1
        return solved

    with Client(f"grpc://{gateway.grpc_address}") as client, ThreadPoolExecutor(CALLERS) as callers:
        began = time.perf_counter()
        return sum(callers.map(keep_solving, range(CALLERS))) / (time.perf_counter() - began)


def run() -> Iterator[str]:
    with ExitStack() as held:
        platform = Platform(held)
        yield latency(platform)
        yield from jobs(platform)
        yield scaling(platform)

"""A gateway and one service on loopback, offered five times what they can solve."""

import asyncio
import statistics
import time

import httpx
import psutil

from benchmarks.harness import table
from tests.support.servers import gateway_to, server

SOLVERS, QUEUE, SOLVE_SECONDS = 2, 4, 0.25
OVERLOAD = 5
SECONDS = 30
HANG_SECONDS = 20
SIZE = 40


def request_body():
    """Too large to prove, so every solve takes its whole time limit."""
    pairs = {(i, (i * step + 1) % SIZE) for i in range(SIZE) for step in (1, 7, 11)}
    rework = [{"after": str(i), "repeat": str(j), "probability": 0.2} for i, j in sorted(pairs) if i != j]
    tasks = [{"id": str(i), "duration": 1 + i % 9} for i in range(SIZE)]
    return {"problem": {"tasks": tasks, "rework": rework}, "options": {"time_limit_seconds": SOLVE_SECONDS}}


def megabytes(*servers):
    leaders = [psutil.Process(each.process.pid) for each in servers]
    return (
        sum(process.memory_info().rss for leader in leaders for process in (leader, *leader.children())) / 1e6
    )


async def timed(call):
    began = time.perf_counter()
    try:
        status = (await call).status_code
    except httpx.HTTPError as error:
        status = type(error).__name__
    return status, time.perf_counter() - began


async def flood(gateway, service):
    rate, body = round(OVERLOAD * SOLVERS / SOLVE_SECONDS), request_body()
    solves, probes, memory = [], [], []
    async with httpx.AsyncClient(base_url=gateway.url, timeout=HANG_SECONDS, trust_env=False) as http:
        began = time.perf_counter()
        for number in range(rate * SECONDS):
            await asyncio.sleep(began + number / rate - time.perf_counter())
            solves.append(asyncio.create_task(timed(http.post("/v1/dsm:solve", json=body))))
            if number % rate == 0:
                probes.append(asyncio.create_task(timed(http.get("/readyz"))))
                memory.append(megabytes(gateway, service))
        return await asyncio.gather(*solves), await asyncio.gather(*probes), memory


def row(name, replies):
    times = [1000 * seconds for _, seconds in replies]
    return [
        name,
        len(times),
        *((f"{statistics.median(times):,.0f}", f"{max(times):,.0f}") if times else ("", "")),
    ]


def run():
    with (
        server("dsm", solver_processes=SOLVERS, queue_limit=QUEUE) as service,
        gateway_to(service) as gateway,
    ):
        solves, probes, memory = asyncio.run(flood(gateway.wait_for(), service))
    caption = (
        f"{len(solves) // SECONDS} solves a second for {SECONDS} s, of {SOLVE_SECONDS} s each, "
        f"to {SOLVERS} solver processes with a queue of {QUEUE}: {OVERLOAD} times their capacity. "
        f"Gateway, service and solvers held {memory[5]:.0f} MB after 5 s, "
        f"{memory[SECONDS // 2]:.0f} MB halfway and {memory[-1]:.0f} MB at the end."
    )
    rows = [
        row("Solved (200)", [each for each in solves if each[0] == 200]),
        row("Refused (429)", [each for each in solves if each[0] == 429]),
        row("Any other outcome, or none", [each for each in solves if each[0] not in (200, 429)]),
        row(f"Ready, of {len(probes)} probes", [each for each in probes if each[0] == 200]),
    ]
    yield table(caption, ["Reply", "Count", "Median ms", "Slowest ms"], rows)

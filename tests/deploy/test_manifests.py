"""What can be checked of the deployment without running it."""

import json
import subprocess
from itertools import combinations

import kubernetes_validate
import pytest
import yaml

from orgplan.kinds import HOSTS
from orgplan_gateway.settings import GatewaySettings, WorkerSettings
from orgplan_services.runtime.server import ServiceSettings
from tests.support.manifests import COMPONENTS, DEPLOY, labels_of, of_kind, pod_of, port_of, render, selects
from tests.support.tools import BIN

SERVERS = [*HOSTS, "gateway", "worker"]
# kubernetes-validate has no schemas for other projects' resources.
CUSTOM_KINDS = {"ScaledObject", "PodMonitor", "PrometheusRule"}


def environment_of(workload):
    return {each["name"]: each.get("value") for each in pod_of(workload)["containers"][0]["env"]}


def test_the_dockerfile_is_clean():
    linted = subprocess.run([BIN / "hadolint", DEPLOY / "Dockerfile"], capture_output=True, text=True)
    assert (linted.returncode, linted.stdout) == (0, "")


def test_every_combination_of_components_is_valid_and_holds_no_secret():
    choices = [choice for size in range(len(COMPONENTS) + 1) for choice in combinations(COMPONENTS, size)]
    renderings = [*(render(*choice) for choice in choices), render(base="example")]
    distinct = {json.dumps(each, sort_keys=True): each for rendering in renderings for each in rendering}
    assert "Secret" not in {each["kind"] for each in distinct.values()}
    for manifest in distinct.values():
        if manifest["kind"] not in CUSTOM_KINDS:
            kubernetes_validate.validate(manifest, "1.35", strict=True)


def test_every_server_is_confined_budgeted_and_given_time_to_finish_a_solve():
    manifests = render(*COMPONENTS)
    servers = of_kind(manifests, "Deployment")
    assert sorted(pod_of(each)["containers"][0]["args"][1] for each in servers.values()) == sorted(SERVERS)
    longest_solve = json.loads(environment_of(servers["orgplan-gateway"])["ORGPLAN_LIMITS"])[
        "time_limit_seconds"
    ]
    for server in servers.values():
        pod = pod_of(server)
        (container,) = pod["containers"]
        assert pod["securityContext"]["runAsNonRoot"]
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert [set(container["resources"][each]) for each in ("requests", "limits")] == [
            {"cpu", "memory"}
        ] * 2
        budgets = of_kind(manifests, "PodDisruptionBudget").values()
        assert sum(selects(budget["spec"]["selector"], labels_of(server)) for budget in budgets) == 1
        drain = float(environment_of(server)["ORGPLAN_DRAIN_SECONDS"])
        pause = container["lifecycle"]["preStop"]["sleep"]["seconds"]
        assert longest_solve < drain < pod["terminationGracePeriodSeconds"] - pause


def test_scalers_and_monitors_name_what_exists():
    manifests = render(*COMPONENTS)
    servers = of_kind(manifests, "Deployment")
    scaled = [
        each["spec"]["scaleTargetRef"]["name"]
        for each in of_kind(manifests, "HorizontalPodAutoscaler", "ScaledObject").values()
    ]
    assert sorted(scaled) == sorted(f"orgplan-{name}" for name in [*HOSTS, "worker"])
    assert not any("replicas" in servers[name]["spec"] for name in scaled)
    monitor = of_kind(manifests, "PodMonitor")["orgplan"]["spec"]
    for server in servers.values():
        assert selects(monitor["selector"], labels_of(server))
        assert port_of(server, monitor["podMetricsEndpoints"][0]["port"]) == int(
            environment_of(server)["ORGPLAN_METRICS_PORT"]
        )


def test_the_network_admits_only_the_named_callers():
    manifests = render(*COMPONENTS)
    policies = [each["spec"] for each in of_kind(manifests, "NetworkPolicy").values()]
    workloads = of_kind(manifests, "Deployment", "StatefulSet")
    pods = {name.removeprefix("orgplan-"): labels_of(each) for name, each in workloads.items()}
    pods |= {"client": {"orgplan/client": "true"}, "stranger": {}}

    def permits(direction, side, own, peer, port):
        applying = [
            each
            for each in policies
            if direction.title() in each["policyTypes"] and selects(each["podSelector"], own)
        ]
        rules = [
            rule
            for each in applying
            for rule in each.get(direction, [])
            if port in [entry["port"] for entry in rule["ports"]]
        ]
        peers = [entry for rule in rules for entry in rule.get(side, [{"podSelector": {}}])]
        return not applying or any(
            "podSelector" in entry and selects(entry["podSelector"], peer) for entry in peers
        )

    open_paths = {
        (source, target, port)
        for source in pods
        for target in pods.keys() - {"client", "stranger"}
        for port in (5432, 8080, 9090, 50050, 50051)
        if permits("egress", "to", pods[source], pods[target], port)
        and permits("ingress", "from", pods[target], pods[source], port)
    }
    inward = [*((host, 50051) for host in HOSTS), ("postgres", 5432)]
    expected = {(caller, *target) for caller in ("gateway", "worker") for target in inward}
    assert open_paths == expected | {("client", "gateway", 8080), ("client", "gateway", 50050)}


@pytest.mark.parametrize("name", SERVERS)
def test_compose_and_kubernetes_set_only_settings_that_the_server_reads(name):
    composed = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"][name]
    assert composed["command"] == ["serve", name]
    deployed = environment_of(of_kind(render(*COMPONENTS), "Deployment")[f"orgplan-{name}"])
    settings = {"gateway": GatewaySettings, "worker": WorkerSettings}.get(name, ServiceSettings)
    named = {each for each in [*composed["environment"], *deployed] if each.startswith("ORGPLAN_")}
    assert named <= {f"ORGPLAN_{field.upper()}" for field in settings.model_fields}

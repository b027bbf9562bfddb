"""The Kubernetes manifests as kustomize renders them."""

import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import yaml

from tests.support.servers import ROOT
from tests.support.tools import program

DEPLOY = ROOT / "deploy"
COMPONENTS = sorted(folder.name for folder in (DEPLOY / "components").iterdir())


@cache
def render(*components, base="base"):
    tool = program("kustomize", "kubectl")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(DEPLOY, folder, dirs_exist_ok=True)
        overlay = {"resources": [base], "components": [f"components/{each}" for each in components]}
        (folder / "kustomization.yaml").write_text(yaml.safe_dump(overlay))
        # Some builds of kubectl first ask the configured cluster for its version. This configures none.
        (folder / "no-cluster").write_text("not a configuration")
        env = os.environ | {"KUBECONFIG": str(folder / "no-cluster")}
        text = subprocess.check_output(
            [tool, "kustomize" if "kubectl" in Path(tool).name else "build", folder], env=env
        )
    return list(yaml.load_all(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


def of_kind(manifests, *kinds):
    return {each["metadata"]["name"]: each for each in manifests if each["kind"] in kinds}


def labels_of(workload):
    return workload["spec"]["template"]["metadata"]["labels"]


def pod_of(workload):
    return workload["spec"]["template"]["spec"]


def port_of(workload, name):
    (container,) = pod_of(workload)["containers"]
    return {port["name"]: port["containerPort"] for port in container["ports"]}[name]


def selects(selector, labels):
    expressions = selector.get("matchExpressions", [])
    assert all(each["operator"] == "Exists" for each in expressions)
    return selector.get("matchLabels", {}).items() <= labels.items() and all(
        each["key"] in labels for each in expressions
    )

"""The manifests fit Kubernetes' schemas, each other and the server."""

import dataclasses
import json
import os
import subprocess
import tomllib

import kubernetes_validate
import pytest
import yaml

from equicore_server.settings import Settings
from tests.support import conda_tools
from tests.support.tools import ROOT, run

DEPLOY = ROOT / "deploy"
VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
FILES = sorted(path for path in (DEPLOY / "kubernetes").glob("*.yaml") if path.name != "kustomization.yaml")
OBJECTS = {
    (each["kind"], each["metadata"]["name"]): each for path in FILES for each in yaml.safe_load_all(path.read_text())
}
POD = OBJECTS["Deployment", "equicore"]["spec"]["template"]["spec"]


@pytest.mark.parametrize("name", OBJECTS, ids="/".join)
def test_each_object_is_valid(name):
    kubernetes_validate.validate(OBJECTS[name], kubernetes_validate.utils.latest_version(), strict=True)


def test_the_validator_does_refuse():
    with pytest.raises(kubernetes_validate.ValidationError):
        broken = OBJECTS["Service", "equicore"] | {"spec": {"port": 1}}
        kubernetes_validate.validate(broken, kubernetes_validate.utils.latest_version(), strict=True)


def test_the_base_lists_every_file_but_the_example_secrets():
    resources = yaml.safe_load((DEPLOY / "kubernetes" / "kustomization.yaml").read_text())["resources"]
    assert set(resources) == {"../envoy", *(path.name for path in FILES)} - {"secrets.example.yaml"}


def test_kustomize_renders_valid_objects_that_find_each_other():
    text = run(conda_tools.program("kubectl"), "kustomize", DEPLOY / "kubernetes")
    rendered = {(each["kind"], each["metadata"]["name"]): each for each in yaml.safe_load_all(text)}
    for each in rendered.values():
        kubernetes_validate.validate(each, kubernetes_validate.utils.latest_version(), strict=True)
    replicas, envoy = (
        rendered["Deployment", name]["spec"]["template"]["spec"] for name in ("equicore", "equicore-envoy")
    )
    assert replicas["containers"][0]["image"] == f"equicore:{VERSION}"
    (name,) = [volume["configMap"]["name"] for volume in envoy["volumes"] if "configMap" in volume]
    files = rendered.pop(("ConfigMap", name))
    assert files["data"]["envoy.yaml"] == (DEPLOY / "envoy" / "envoy.yaml").read_text()
    assert {*files["data"], *files["binaryData"]} == {"envoy.yaml", "certificate.yaml", "equicore.binpb", "run.sh"}
    assert rendered.keys() == {(kind, name) for kind, name in OBJECTS if kind != "Secret"}


def test_compose_renders_services_that_restart_and_asks_for_its_password():
    files = "--env-file", os.devnull, "--file", DEPLOY / "compose.yaml"
    command = conda_tools.program("docker-compose"), *files, "config", "--format", "json"
    services = json.loads(run(*command, env={"POSTGRES_PASSWORD": "given"}))["services"]
    assert [service["restart"] for service in services.values()] == ["unless-stopped"] * 3
    replicas = services["equicore-replicas"]
    assert (replicas["image"], replicas["build"]["context"]) == (f"equicore:{VERSION}", str(ROOT))
    assert replicas["environment"]["EQUICORE_HISTORY_URL"] == "postgresql://equicore:given@postgres/equicore"
    refused = subprocess.run(command, env=os.environ | {"POSTGRES_PASSWORD": ""}, capture_output=True, text=True)
    assert (refused.returncode != 0, "set it in deploy/.env" in refused.stderr) == (True, True)


def test_the_variables_are_settings_and_the_drain_fits_its_grace():
    variables = {each["name"]: each.get("value") for each in POD["containers"][0]["env"]}
    composed = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]["equicore-replicas"]["environment"]
    assert {*variables, *composed} <= {f"EQUICORE_{setting.name.upper()}" for setting in dataclasses.fields(Settings)}
    drain = float(variables["EQUICORE_DRAIN_DELAY_SECONDS"]) + float(variables["EQUICORE_DRAIN_SECONDS"])
    assert drain + 3 < POD["terminationGracePeriodSeconds"]
    assert variables["EQUICORE_HEALTH_LISTEN"].endswith(f":{POD['containers'][0]['readinessProbe']['grpc']['port']}")


def test_envoy_looks_up_the_headless_service():
    service = OBJECTS["Service", "equicore-replicas"]["spec"]
    assert service["clusterIP"] == "None"
    wanted = f"address: equicore-replicas, port_value: {service['ports'][0]['port']}"
    assert wanted in (DEPLOY / "envoy" / "envoy.yaml").read_text()


def test_the_replicas_share_a_database_whose_password_is_in_no_manifest():
    (source,) = [each["valueFrom"] for each in POD["containers"][0]["env"] if each["name"] == "EQUICORE_HISTORY_URL"]
    assert source["secretKeyRef"]["key"] in OBJECTS["Secret", source["secretKeyRef"]["name"]]["stringData"]
    services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
    user, password = (services["postgres"]["environment"][f"POSTGRES_{part}"] for part in ("USER", "PASSWORD"))
    url = services["equicore-replicas"]["environment"]["EQUICORE_HISTORY_URL"]
    assert (url, password[:2]) == (f"postgresql://{user}:{password}@postgres/{user}", "${")


def test_the_limits_fit_their_containers_and_a_rollout_outlasts_cached_dns():
    def limit_of(pod):
        return int(pod["containers"][0]["resources"]["limits"]["memory"].removesuffix("Gi")) << 30

    variables = {each["name"]: each.get("value") for each in POD["containers"][0]["env"]}
    idle = 512 << 20
    assert 2 * int(variables["EQUICORE_MAX_MEMORY_BYTES"]) + Settings().history_bytes + idle <= limit_of(POD)
    envoy = OBJECTS["Deployment", "equicore-envoy"]["spec"]["template"]["spec"]
    heap = yaml.safe_load((DEPLOY / "envoy" / "envoy.yaml").read_text())["overload_manager"]["resource_monitors"][0]
    assert 2 * heap["typed_config"]["max_heap_size_bytes"] < limit_of(envoy)
    assert sum(int(each["value"]) for each in envoy["containers"][0]["env"]) < envoy["terminationGracePeriodSeconds"]
    assert OBJECTS["Deployment", "equicore"]["spec"]["minReadySeconds"] >= 30 + 5

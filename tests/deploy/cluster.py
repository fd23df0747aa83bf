"""Real Envoy with the shipped configuration, in front of real replicas on loopback addresses.

Only the listening addresses and the paths of files are changed. Replicas are found through DNS, as in a
cluster, from a small name server here.
"""

import json
import os
import signal
import socket
import struct
import subprocess
import threading
import urllib.request
from contextlib import ExitStack, suppress

from equicore_client import Client, Tls
from tests.support.certificates import self_signed
from tests.support.relay import Relay
from tests.support.servers import WITH_FAULTY_PLUGINS, Server, free_port, wait_for
from tests.support.tools import PATH, ROOT, need

ENVOY = ROOT / "deploy" / "envoy"
HOSTS = ("127.0.0.11", "127.0.0.12", "127.0.0.13")
TOKEN = "cluster-token"


def on_loopback(configuration, port, admin_port, replica_port):
    return (
        configuration.replace("0.0.0.0, port_value: 8443", f"127.0.0.1, port_value: {port}")
        .replace("port_value: 9901", f"port_value: {admin_port}")
        .replace("port_value: 50051", f"port_value: {replica_port}")
    )


class NameServer:
    """Answers every question for an IPv4 address with `hosts`."""

    def __init__(self):
        self.hosts = list(HOSTS)
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.bind(("127.0.0.1", 0))
        self.port = self._socket.getsockname()[1]
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self):
        while True:
            query, peer = self._socket.recvfrom(512)
            question = query[12 : query.index(0, 12) + 5]
            hosts = list(self.hosts) if question[-4:-2] == b"\0\1" else []
            records = (struct.pack("!HHHIH", 0xC00C, 1, 1, 0, 4) + socket.inet_aton(host) for host in hosts)
            self._socket.sendto(
                query[:2] + struct.pack("!5H", 0x8180, 1, len(hosts), 0, 0) + question + b"".join(records), peer
            )


class Cluster:
    def __init__(self, folder, history_url, configuration=ENVOY / "envoy.yaml", is_relayed=False):
        """If it `is_relayed`, each replica reaches the database through a relay of its own, in `links`."""
        self._history_url, self._is_relayed = history_url, is_relayed
        self.links, self._relays = {}, ExitStack()
        self._folder, self.gate, self.names = folder, folder / "gate", NameServer()
        self._replica_port, self.port, self._admin_port = free_port(), free_port(), free_port()
        (folder / "tls").mkdir()
        self.certificate, _ = self_signed(folder / "tls", "tls")
        self.replicas, self.envoy, self.envoy_log = {}, None, folder / "envoy.log"
        need("envoy")
        self._command = [
            "bash",
            ENVOY / "run.sh",
            "-c",
            self._configure(configuration),
            "--config-yaml",
            self._resolver(),
        ]

    def _configure(self, configuration):
        changes = {
            "/etc/tls": self._folder / "tls",
            "/etc/envoy/certificate.yaml": self._folder / "certificate.yaml",
            "/etc/envoy": ENVOY,
        }
        for source in (ENVOY / "certificate.yaml", configuration):
            text = on_loopback(source.read_text(), self.port, self._admin_port, self._replica_port)
            for shipped, here in changes.items():
                text = text.replace(shipped, str(here))
            (self._folder / source.name).write_text(text)
        return self._folder / configuration.name

    def _resolver(self):
        settings = {
            "@type": "type.googleapis.com/envoy.extensions.network.dns_resolver.cares.v3.CaresDnsResolverConfig",
            "resolvers": [{"socket_address": {"address": "127.0.0.1", "port_value": self.names.port}}],
            "dns_resolver_options": {"no_default_search_domain": True},
        }
        return json.dumps(
            {"typed_dns_resolver_config": {"name": "envoy.network.dns_resolver.cares", "typed_config": settings}}
        )

    def __enter__(self):
        environment = os.environ | {"PATH": PATH, "ADMIN_PORT": str(self._admin_port)}
        command = [*self._command, "--log-level", "warn", "--concurrency", "1"]
        with self.envoy_log.open("w") as log:
            self.envoy = subprocess.Popen(command, env=environment, stderr=log, start_new_session=True)
        return self

    def __exit__(self, *_):
        with suppress(ProcessLookupError):
            os.killpg(self.envoy.pid, signal.SIGKILL)
        self.envoy.wait()
        for replica in self.replicas.values():
            replica.stop(signal.SIGKILL)
        self._relays.close()

    def restore(self):
        """Start whichever replicas are not running, and wait until Envoy uses all three."""
        self.names.hosts = list(HOSTS)
        for host in HOSTS:
            if host not in self.replicas or self.replicas[host].process.poll() is not None:
                self.start(host)
        for host in HOSTS:
            self.replicas[host].wait_for_log(event="serving")
        self.wait_until_using(HOSTS)

    def start(self, host):
        environment = WITH_FAULTY_PLUGINS | {"GATE": str(self.gate), "EQUICORE_TOKEN": TOKEN}
        settings = {"listen": f"{host}:{self._replica_port}", "history_url": self._history_url}
        if self._is_relayed:
            self.links[host] = self._relays.enter_context(Relay(self._history_url))
            settings["history_url"] = self.links[host].address
        self.replicas[host] = Server(self._folder, environment, False, drain_delay_seconds=3, **settings)
        return self.replicas[host]

    def wait_until_using(self, hosts):
        wait_for(lambda: (healthy := self._healthy()) and all(each == set(hosts) for each in healthy))

    def _healthy(self):
        assert self.envoy.poll() is None, self.envoy_log.read_text()
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(f"http://127.0.0.1:{self._admin_port}/clusters?format=json") as response:
                clusters = json.load(response)["cluster_statuses"]
        except OSError:
            return None
        return [
            {
                host["address"]["socket_address"]["address"]
                for host in cluster.get("host_statuses", [])
                if host["health_status"] == {"eds_health_status": "HEALTHY"}
            }
            for cluster in clusters
        ]

    def client(self, kind=Client, **options):
        return kind(f"127.0.0.1:{self.port}", token=TOKEN, tls=Tls(self.certificate), **options)

    def host_with(self, metric):
        """The one replica at which a gauge is above 0."""
        running = {host: each for host, each in self.replicas.items() if each.process.poll() is None}
        (host,) = wait_for(lambda: [host for host, each in running.items() if each.metrics()[f"equicore_{metric}"]])
        return host

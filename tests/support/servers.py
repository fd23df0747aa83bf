"""A real server in its own process, on loopback."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import psutil

from tests.support import forks

EQUICORE = (sys.executable, "-m", "equicore_cli")
WITH_FAULTY_PLUGINS = {"PYTHONPATH": forks.PLUGINS}


def wait_for(condition, seconds=120):
    """Poll until `condition` gives something true, and return that."""
    began = time.monotonic()
    while not (outcome := condition()):
        waited = time.monotonic() - began
        assert waited < seconds, "it did not happen in time"
        time.sleep(min(0.01 + waited / 10, 0.25))
    return outcome


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def peak_bytes(pid):
    if not (status := Path(f"/proc/{pid}/status")).exists():
        return psutil.Process(pid).memory_info().rss
    return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) * 1024


def metrics_at(address):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://{address}/metrics", timeout=60) as response:
        return {name: float(value) for name, value in re.findall(r"^([^#].*) (\S+)$", response.read().decode(), re.M)}


class Server:
    """`settings` become flags. It is SERVING once made, unless `ready` is False. A `fresh` one is not forked.

    `timeouts` replace those in `topics/timeouts.py`.
    """

    def __init__(self, folder, env=None, ready=True, fresh=False, timeouts=None, **settings):
        settings = {"listen": "127.0.0.1:0", "metrics_listen": "127.0.0.1:0"} | settings
        flags = [
            f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}") for name, value in settings.items()
        ]
        handle, path = tempfile.mkstemp(".log", dir=folder)
        self.log_path = Path(path)
        if fresh or not forks.suits(env):
            assert not timeouts, "only a forked server takes them"
            self.process = subprocess.Popen([*EQUICORE, "serve", *flags], stderr=handle, env=os.environ | (env or {}))
        else:
            self.process = forks.Forked(
                ["serve", *flags], dict(os.environ) | (env or {}), stderr=path, timeouts=timeouts
            )
        os.close(handle)
        self.addresses = self.wait_for_log(event="listening")
        self.address = self.addresses["address"]
        if ready:
            self.wait_for_log(event="serving")

    def logs(self, **wanted):
        lines = self.log_path.read_text().split("\n")[:-1]
        records = [json.loads(line) for line in lines if line.startswith("{")]
        return [record for record in records if wanted.items() <= record.items()]

    def wait_for_log(self, **wanted):
        def found():
            alive = self.process.poll() is None
            records = self.logs(**wanted)
            assert records or alive, self.log_path.read_text()
            return records

        return wait_for(found)[-1]

    def metrics(self):
        return metrics_at(self.addresses["metrics_address"])

    def wait_for_metric(self, name, value):
        wait_for(lambda: self.metrics().get(f"equicore_{name}") == value, 60)

    def resident_bytes(self):
        return psutil.Process(self.process.pid).memory_info().rss

    def peak_bytes(self):
        return peak_bytes(self.process.pid)

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        return self.process.wait(60)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop(signal.SIGKILL)

"""Starts a server, prints the deals of a house sale, streams the repair that led to them and stops the server."""

import json
import subprocess
import sys
from pathlib import Path

EQUICORE = [sys.executable, "-m", "equicore_cli"]
MARKET = str(Path(__file__).with_name("house-sale.csv"))


def wait_until_listening(server: subprocess.Popen[str]) -> str:
    """Follow the server's log, and return its address. A market this small need not wait for the kernels."""
    for line in server.stderr or ():
        if not line.startswith("{"):
            print(line, end="", file=sys.stderr)
        elif (record := json.loads(line))["event"] == "listening":
            return str(record["address"])
    sys.exit("The server did not start.")


def main() -> None:
    with subprocess.Popen([*EQUICORE, "serve", "--listen", "127.0.0.1:0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            address = wait_until_listening(server)
            for command in ("solve", "events"):
                print(f"$ equicore {command} examples/house-sale.csv --server {address}", flush=True)
                subprocess.run([*EQUICORE, command, MARKET, "--server", address, "--quiet"], check=True)
                print(flush=True)
        finally:
            server.terminate()
            server.communicate()
    print("The server has stopped.")


if __name__ == "__main__":
    main()

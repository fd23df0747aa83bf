"""Starts a server, streams the repair of a house sale, prints its split and stops the server."""

import json
import subprocess
import sys
from pathlib import Path

EQUICORE = [sys.executable, "-m", "equicore_cli"]
MARKET = str(Path(__file__).with_name("house-sale.csv"))


def wait_until_serving(server: subprocess.Popen[str]) -> str:
    """Follow the server's log, and return its address."""
    address = ""
    for line in server.stderr or ():
        record = json.loads(line) if line.startswith("{") else {"event": "", "detail": line.strip()}
        address = record.get("address", address)
        if "detail" in record:
            print(f"The server says: {record['detail']}", flush=True)
        if record["event"] == "serving":
            return address
    sys.exit("The server did not start.")


def main() -> None:
    with subprocess.Popen([*EQUICORE, "serve", "--listen", "127.0.0.1:0"], stderr=subprocess.PIPE, text=True) as server:
        try:
            address = wait_until_serving(server)
            for command in ("events", "solve"):
                print(f"\n$ equicore {command} examples/house-sale.csv --server {address}", flush=True)
                subprocess.run([*EQUICORE, command, MARKET, "--server", address, "--quiet"], check=True)
        finally:
            server.terminate()
            server.communicate()
    print("\nThe server has stopped.")


if __name__ == "__main__":
    main()

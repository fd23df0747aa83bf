"""The README's and the manual's examples run, and their tables and links match the product."""

import dataclasses
import inspect
import json
import os
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack
from functools import reduce
from itertools import takewhile
from pathlib import Path

import pytest

import equicore
import equicore_client
from equicore.runtime.kernels import entries
from equicore_server.settings import Settings, flag
from tests.support import conda_tools
from tests.support.commands import equicore_command
from tests.support.servers import Server
from tests.support.tools import PATH, ROOT, run

REFERENCE, JOBS = ROOT / "docs" / "reference.md", ROOT / "docs" / "jobs.md"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture
def checkout(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    return tmp_path


@pages_with("python")
def test_python_examples_run(page, server, checkout):
    program = "\n".join(blocks(page, "python")).replace("127.0.0.1:50051", server.address)
    run(sys.executable, "-W", "error::UserWarning", "-c", program, cwd=checkout)


@pages_with("console")
def test_commands_run_and_print_what_is_shown(page, checkout):
    for command, shown in re.findall(
        r"^\$ equicore (.*)\n((?:[^$].*\n|\n)*?)(?=^\$|\Z)", "".join(blocks(page, "console")), re.M
    ):
        result = equicore_command(*shlex.split(command), cwd=checkout, fresh=page.name in ("README.md", "rent.md"))
        assert result.returncode == 0
        is_cut_short = shown.endswith("…\n") or not shown
        assert result.stdout.startswith(shown.removesuffix("…\n")) if is_cut_short else result.stdout == shown


def test_the_worked_jobs_show_their_files_whole():
    shown = re.findall(r"\]\(\.\./(examples/[^)]+)\)[^`]*```\w+\n(.*?)```", JOBS.read_text(), re.DOTALL)
    assert len(shown) == 5
    assert [(path, (ROOT / path).read_text()) for path, _ in shown] == shown


def test_the_solver_sheet_is_offered_the_command_that_the_manual_gives(checkout):
    refusal = equicore_command("solve", "examples/solver-sheet.csv", cwd=checkout).stderr
    offered = re.search(r"^ +(equicore solve .*)$", refusal, re.M)[1]
    assert f"$ {offered} --right-minimums all" in JOBS.read_text()


def test_dispatch_with_grpcurl_reaches_both_subscribers(checkout):
    folder = Path(conda_tools.program("grpcurl")).parent
    options = {"cwd": checkout, "env": os.environ | {"PATH": f"{folder}{os.pathsep}{PATH}"}, "text": True}
    with Server(checkout) as server, ExitStack() as stack:
        _, follow, solve, stream = "".join(blocks(JOBS, "sh")).replace("127.0.0.1:50051", server.address).splitlines()

        def read_until(command, last):
            process = stack.enter_context(subprocess.Popen(f"exec {command}", shell=True, stdout=-1, **options))
            stack.callback(process.terminate)
            return "".join(takewhile(lambda line: last not in line, process.stdout))

        response = json.loads(subprocess.check_output(solve, shell=True, **options))
        assert response["solution"]["deals"][0] == json.loads(blocks(JOBS, "json")[-1])
        assert blocks(JOBS, "text")[-1] in read_until(follow, "The sellers gain")
        assert '"exact": "19.85"' in read_until(stream, response["run"])


def test_the_demo_prints_the_readmes_deals_first_and_waits_for_no_kernel(tmp_path):
    output = run(sys.executable, ROOT / "examples" / "demo.py", env={"EQUICORE_CACHE_DIR": str(tmp_path)})
    assert output.partition("\n")[2].startswith(blocks(PAGES[0], "console")[0].partition("\n")[2])
    assert ("settled" in output, "compil" in output) == (True, False)
    assert len(list(tmp_path.rglob("*.nbi"))) < len(entries)
    assert output.endswith("The server has stopped.\n")


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
            if anchor:
                text = (page.parent / target).read_text().lower().replace(",", "")
                assert f"# {anchor.replace('-', ' ')}\n" in text, (page.name, anchor)


def test_every_setting_and_metric_is_documented(server):
    page = (ROOT / "docs" / "operation.md").read_text()
    assert all(f"`{flag(setting.name)}`" in page for setting in dataclasses.fields(Settings))
    assert all(f"`{name}`" in page for name in server.metrics() if re.fullmatch("equicore_(?!game)[a-z_]+", name))


def test_the_reference_has_todays_signatures():
    names = vars(equicore) | vars(equicore_client)
    listed = re.findall(r"^([\w.]+)(\(.*\))$", "".join(blocks(REFERENCE, "text")).replace("\n    ", " "), re.M)
    for path, shown in listed:
        first, *rest = path.split(".")
        signature = inspect.signature(reduce(getattr, rest, names[first]))
        bare = [each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"]
        assert re.sub(r"<object object at \w+>", "…", str(inspect.Signature(bare))) == shown
    assert {name for name in equicore.__all__ if name.islower()} < {path for path, _ in listed}


def test_the_reference_has_todays_json():
    market, page = ROOT / "examples" / "two-flats.csv", REFERENCE.read_text()
    saved = equicore_command("solve", market, "-f", "json").stdout
    assert json.loads(saved) == json.loads(blocks(REFERENCE, "json")[0])
    freight = ROOT / "examples" / "freight.csv"
    for command in (["solve", freight], ["classify", market], ["explain", freight, "Redline"], ["verify", market, "-"]):
        keys = json.loads(equicore_command(*command, "-f", "json", input=saved).stdout)
        assert all(f"`{key}`" in page or key in json.loads(saved) for key in keys), command


def test_the_traced_sweep_is_the_engines():
    replay = equicore.Replay(equicore.stream_events(equicore.read_game(ROOT / "examples" / "two-flats.csv")))
    rows = re.findall(r"^\|" + r" (\d+) \|" * 5, (ROOT / "docs" / "architecture.md").read_text(), re.M)
    assert len(rows) == 3
    for clock, *profits in rows:
        left, right = replay.at(clock).left, replay.at(clock).right
        assert [*map(int, profits)] == [left["Ann"], right["loft"], left["Bob"], right["barn"]]

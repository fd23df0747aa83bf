"""The HTML page, in a real browser."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks import markets
from tests.support.commands import equicore_command
from tests.support.tools import need

HOSTILE = [
    "</script><script>alert(1)</script>",
    "<img src=x onerror=alert(2)>",
    "<a href='x'>a</a>",
    "%{x} {{7*7}} &amp;",
]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    program = need("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def open_report(browser, tmp_path):
    """Any request, dialog or error on the page fails the test."""
    page, trouble = browser.new_page(offline=True), []
    page.on("request", lambda request: request.url.endswith("report.html") or trouble.append(request.url))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("pageerror", lambda error: trouble.append(error))

    def show(market, *flags):
        assert equicore_command("compare", market, "--html", tmp_path / "report.html", *flags).returncode == 0
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield show
    page.close()
    assert trouble == []


def profits_shown(page):
    return dict(
        text.replace("\u200b", "").split()
        for text in page.locator("#graph .textpoint").all_text_contents()
        if text.strip()
    )


def test_the_slider_replays_the_repair(open_report, tmp_path):
    (market := tmp_path / "houses.csv").write_text("ann,loft,70\nann,barn,110\nbob,barn,100\n")
    page = open_report(market)
    assert page.locator("tbody tr", has_text="nucleolus").locator("td").all_text_contents()[:3] == ["20", "80", "60"]
    assert page.locator("#sorted .point").count() == page.locator("#ranges .point").count() == 4 * 6
    assert profits_shown(page) == {"ann": "70", "bob": "60", "loft": "0", "barn": "40"}
    page.locator("#clock").fill("500")
    expect(page.locator("#reading")).to_have_text("clock 15")
    assert profits_shown(page) == {"ann": "55", "bob": "45", "loft": "15", "barn": "55"}
    page.locator("#story button").last.click()
    assert profits_shown(page) == {"ann": "40", "bob": "30", "loft": "30", "barn": "70"}
    page.select_option("#sweep", label="leximax")
    assert profits_shown(page) == {"ann": "55", "bob": "45", "loft": "15", "barn": "55"}


def test_hostile_names_stay_text(open_report, tmp_path):
    market = tmp_path / "<i>&title.json"
    market.write_text(json.dumps([[name, f"r{at}", 10 + at] for at, name in enumerate(HOSTILE)]))
    page = open_report(market)
    page.locator("#ranges .point").first.hover(force=True)
    expect(page.locator("#ranges .hovertext").first).to_contain_text(HOSTILE[0])
    assert page.locator("h1").text_content() == "<i>&title.json"
    for name in HOSTILE:
        for part in ("#ranges", "#graph", "#story"):
            assert name in page.locator(part).text_content(), part
    assert page.locator("img, a[href], i").count() == 0


def test_thousands_of_agents_get_a_sample_and_no_graph(open_report, tmp_path, kernels):
    np.save(market := tmp_path / "large.npy", markets.make("uniform", 1200))
    page = open_report(market, "-c", "leximin", "-c", "leximax")
    expect(page.locator("body")).to_contain_text("The charts draw 2,000 of them")
    assert (page.locator("#ranges .point").count(), page.locator("#clock").count()) == (4000, 0)


def test_a_market_without_teams(open_report, tmp_path):
    (market := tmp_path / "none.csv").write_text("left,right,weight\nann,loft,0\n")
    expect(open_report(market).locator("body")).to_contain_text("is worth 0")

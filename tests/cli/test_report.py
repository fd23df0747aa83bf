"""The HTML page, in a real browser."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.commands import equicore_command
from tests.support.tools import ROOT, need

HOSTILE = [
    "</script><script>alert(1)</script>",
    "<img src=x onerror=alert(2)>",
    "<a href='x'>a</a>",
    "%{x} {{7*7}} &amp;",
]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
CLIPPED = """() => [...document.querySelectorAll("body *")].filter((each) => {
  const box = each.getBoundingClientRect();
  const spills = each.matches("td:not(.bar), th, p, li, .agent") && each.scrollWidth > each.clientWidth + 1;
  return box.width > 0 && (box.left < 0 || box.right > innerWidth || spills);
}).map((each) => each.outerHTML.slice(0, 80))"""

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture(scope="module")
def browser():
    program = need("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def open_report(browser, tmp_path):
    """Any request, dialog or error on the page fails the test. So does a page that is clipped on a phone."""
    page, trouble = browser.new_page(offline=True), []
    page.on("request", lambda request: request.url.endswith("report.html") or trouble.append(request.url))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("pageerror", lambda error: trouble.append(error))

    def show(command, market, *flags):
        assert equicore_command(command, market, "--html", tmp_path / "report.html", *flags).returncode == 0
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield show
    page.set_viewport_size({"width": 390, "height": 800})
    trouble += page.evaluate(CLIPPED)
    page.close()
    assert trouble == []


def rows(page, table):
    return [row.locator("td:not(.bar)").all_text_contents() for row in page.locator(f"{table} tbody tr").all()]


def gains_shown(page):
    return dict(zip(*(page.locator(f"#graph {part}").all_text_contents() for part in (".who", ".gain")), strict=True))


def test_the_rent_page_has_the_terminals_words_and_keeps_names_as_text(open_report, tmp_path):
    path, rooms = tmp_path / "<i>flat.csv", [f"{name} room" for name in HOSTILE]
    lines = [["", *rooms], *([name, 900, 800 + 10 * at, 700, 0] for at, name in enumerate(HOSTILE))]
    path.write_text("\n".join(",".join(map(str, line)) for line in lines))
    flags = "--total", 2001, "--round-to", "0.01"
    page, printed = open_report("rent", path, *flags), equicore_command("rent", path, *flags).stdout.splitlines()
    assert page.locator("h1").text_content() == path.name
    assert [row[0] for row in rows(page, "#rents")] == HOSTILE
    assert "is negative: the others pay" in page.locator(".alert").text_content()
    sentences = page.locator(".lead, .alert, li").all_text_contents()
    assert len(sentences) == 6
    assert all(sentence in printed for sentence in sentences)
    assert page.locator("script, img, a, i").count() == 0


def test_it_opens_with_the_deals_then_other_splits_then_ranges_then_the_replay(open_report):
    page = open_report("solve", ROOT / "examples" / "house-sale.csv")
    assert [each.get_attribute("id") for each in page.locator("section").all()] == [
        "deals",
        "others",
        "ranges",
        "margins",
        "replay",
    ]
    assert rows(page, "#deal-table")[0] == ["Asha", "Mill Lane", "410,000", "443,000", "33,000", "33,000"]
    assert rows(page, "#range-table")[0] == ["Asha", "Mill Lane", "434,000", "443,000", "465,000"]
    expect(page.locator("#deals")).to_contain_text("No deal, and so no gain, for the buyer Dev.")
    paid = page.inner_text("#lead")
    first, *_, last = page.locator(".cards li").all()
    assert first.locator("b").all_text_contents() == ["leximin", "leximax", "min-spread", "nash-welfare"]
    expect(last).to_contain_text("Gives every seller as much as it can get.")
    page.fill("#search", "dev")
    expect(page.locator("#deal-table")).to_contain_text("No deal involves “dev”")
    page.fill("#search", "")
    last.locator("button").click()
    expect(page.locator("#caption")).to_contain_text("The result of leximin")
    assert rows(page, "#deal-table")[0][3] == rows(page, "#range-table")[0][3] == "465,000"
    assert re.fullmatch(r"The buyers pay 1,[0-9,]+ in all\.", page.inner_text("#lead"))
    assert (page.inner_text("#lead") != paid, page.inner_text(".alert")) == (True, "Left unserved: the buyer Dev.")
    assert rows(page, "#margins")[0] == ["Asha", "11,000", "42,000"]


def test_quantities_and_a_right_side_that_pays(open_report):
    page = open_report("solve", ROOT / "examples" / "freight.csv", "-c", "left-optimal")
    assert rows(page, "#deal-table")[2] == ["Redline", "Leeds", "2", "560", "770", "420", "260"]
    assert rows(page, "#range-table")[2] == ["Redline", "Leeds", "560", "770", "770"]
    assert ["Redline", "3", "3", "210", "630"] in rows(page, "#totals")


def test_the_replay_opens_at_its_end_and_plays_from_the_start(open_report, tmp_path):
    (market := tmp_path / "houses.csv").write_text("ann,loft,70\nann,barn,110\nbob,barn,100\n")
    page = open_report("compare", market)
    result = {"ann": "40", "bob": "30", "loft": "30", "barn": "70"}
    assert gains_shown(page) == result
    expect(page.locator("#caption")).to_contain_text("The result of leximin")
    page.clock.install()
    page.click("#play")
    expect(page.locator("#caption")).to_contain_text("not yet the result")
    assert gains_shown(page) == {"ann": "70", "bob": "60", "loft": "0", "barn": "40"}
    page.clock.run_for(60_000)
    assert (gains_shown(page), page.text_content("#play")) == (result, "Play")
    page.select_option("#run", label="leximax")
    assert gains_shown(page) == {"ann": "55", "bob": "45", "loft": "15", "barn": "55"}


def test_hostile_and_long_names_stay_text(open_report, tmp_path):
    market = tmp_path / "<i>&title.json"
    market.write_text(json.dumps([[name, "r" * 90 + str(at), 10**12 + at] for at, name in enumerate(HOSTILE)]))
    page = open_report("compare", market)
    assert page.locator("h1").text_content() == "<i>&title.json"
    for name in HOSTILE:
        for part in ("#deal-table", "#range-table", "#graph", "#story"):
            assert name in page.locator(part).text_content(), part
    assert page.locator("img, a[href], i").count() == 0


def test_large_amounts_stay_whole_on_a_phone(open_report, tmp_path):
    (market := tmp_path / "large.csv").write_text("a,x,9000000000000.25\nb,x,7000000000000\nb,y,18500000.25\n")
    page = open_report("solve", market)
    page.set_viewport_size({"width": 390, "height": 800})
    lines = """(cell) => {
      const range = document.createRange();
      range.selectNodeContents(cell);
      return range.getClientRects().length;
    }"""
    assert {cell.evaluate(lines) for cell in page.locator("td:not(.name, .bar), dd").all()} == {1}


def test_thousands_of_deals_are_searched_and_sorted_as_numbers(open_report, tmp_path, kernels):
    surpluses = np.random.default_rng(0).permutation(5000) + 1
    lines = (f"Zoë {at},order {at},{each}\n" for at, each in enumerate(surpluses))
    (market := tmp_path / "large.csv").write_text("driver,order,surplus\n" + "".join(lines))
    page = open_report("compare", market, "-c", "leximin", "-c", "extremes")
    assert (len(rows(page, "#deal-table")), page.locator("#replay").count()) == (20, 0)
    page.click("#deal-table th >> text=surplus")
    assert [row[2] for row in rows(page, "#deal-table")[:2]] == ["5,000", "4,999"]
    page.click("#deal-table >> text=Show more")
    assert page.locator("#deal-table tbody tr").count() == 80
    page.fill("#search", "zoe 4321")
    assert [row[:3] for row in rows(page, "#deal-table")] == [["Zoë 4321", "order 4321", f"{surpluses[4321]:,}"]]


@pytest.mark.parametrize(
    ("teams", "headings"),
    [("ann,loft,0\n", []), ("ann,loft,5\nbob,loft,5\n", ["The deals", "One more unit, or one fewer"])],
    ids=["none", "unique"],
)
def test_no_heading_stands_empty(teams, headings, open_report, tmp_path):
    (market := tmp_path / "market.csv").write_text("left,right,weight\n" + teams)
    assert open_report("compare", market, "-c", "leximin").locator("h2").all_text_contents() == headings


@pytest.mark.parametrize("teams", ["ann,loft,5\nbob,loft,5\n", "ann,loft,5\nbob,loft,3\n"], ids=["unique", "alike"])
def test_where_the_concepts_agree_it_says_so_once(teams, open_report, tmp_path):
    (market := tmp_path / "market.csv").write_text("left,right,weight\n" + teams)
    page = open_report("compare", market, "-c", "leximin", "-c", "leximax")
    assert (page.locator(".cards").count(), len(re.findall("[Ee]very concept", page.inner_text("body")))) == (0, 1)


def test_a_market_with_limits_and_a_loss(open_report):
    page = open_report("solve", ROOT / "examples" / "reviewers.csv", "--pair-limits", "1")
    expect(page.locator("body")).to_contain_text("The minimums cost 7 in all.")
    page.locator("#deal-table").get_by_role("button", name="note").click()
    expect(page.locator("#deal-table td.note").first).to_have_text("at limit, reviewer loses")
    expect(page.locator("#margins h2")).to_have_text("The range of each least gain")
    assert "nucleolus" not in page.locator("#others").inner_text()
    assert all("NaN" not in bar.get_attribute("style") for bar in page.locator(".track span").all())

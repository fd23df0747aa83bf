"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const ROWS_AT_FIRST = matchMedia("(max-width: 44rem)").matches ? 10 : 20;
const NOTE = "note"; // the heading of a column of words
const byName = new Intl.Collator(undefined, { numeric: true }).compare;
const amountOf = (figure) => (figure === "unlimited" ? Number.MAX_VALUE : Number(figure.replace(/[~,]/g, "")));
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Users' text only ever goes in as text.
function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// A sortable table that shows its rows a few at a time. The first `names` cells of a row are searched.
class Listing {
  constructor(holder, headings, names, drawBar = null) {
    Object.assign(this, { headings, names, drawBar, sortedBy: null, direction: 1, limit: ROWS_AT_FIRST });
    this.heads = headings.map((heading, column) =>
      make("th", { scope: "col", className: column < names ? "name" : "" }, make("button", { onclick: () => this.sortBy(column) }, heading)),
    );
    this.body = make("tbody");
    this.count = make("span");
    this.more = make("button", { onclick: () => this.draw(4 * this.limit) }, "Show more");
    const head = make("thead", {}, make("tr", {}, ...this.heads, ...(drawBar ? [make("th")] : [])));
    const table = make("table", { className: headings.length - names >= 3 ? "three" : "" }, head, this.body);
    this.status = make("div", { className: "status" }, this.count, this.more);
    holder.append(table, this.status);
  }

  show(rows) {
    this.rows = rows;
    this.keys ??= rows.map((row) => folded(row.slice(0, this.names).join(" ")));
    this.draw(ROWS_AT_FIRST);
  }

  sortBy(column) {
    this.direction = this.sortedBy === column ? -this.direction : column < this.names ? 1 : -1;
    this.sortedBy = column;
    this.heads.forEach((head) => head.removeAttribute("aria-sort"));
    this.heads[column].setAttribute("aria-sort", this.direction > 0 ? "ascending" : "descending");
    this.draw(this.limit);
  }

  found() {
    const wanted = folded(byId("search").value).split(/\s+/);
    const found = [...this.rows.keys()].filter((at) => wanted.every((word) => this.keys[at].includes(word)));
    if (this.sortedBy === null) return found;
    const isName = this.sortedBy < this.names || this.headings[this.sortedBy] === NOTE;
    const cells = this.rows.map((row) => (isName ? row[this.sortedBy] : amountOf(row[this.sortedBy])));
    return found.sort((one, other) => this.direction * (isName ? byName(cells[one], cells[other]) : cells[one] - cells[other]));
  }

  draw(limit) {
    const found = this.found();
    const shown = found.slice(0, (this.limit = limit));
    this.body.replaceChildren();
    for (const at of shown) this.body.append(this.line(at));
    const [some, all] = [shown.length, found.length].map((count) => count.toLocaleString("en"));
    const searched = found.length < this.rows.length ? ` that match “${byId("search").value}”` : "";
    const nothing = `${this.names === 2 ? "No deal involves" : "Nobody on this side is called"} “${byId("search").value}”`;
    this.count.textContent = found.length ? `Showing ${some} of ${all}${searched}` : nothing;
    this.more.hidden = shown.length === found.length;
    this.status.hidden = shown.length === this.rows.length;
  }

  line(at) {
    const cells = this.rows[at].map((text, column) => {
      const cell = make("td", { className: column < this.names ? "name" : this.headings[column] === NOTE ? NOTE : "" }, text);
      cell.dataset.heading = this.headings[column];
      return cell;
    });
    return make("tr", {}, ...cells, ...(this.drawBar ? [make("td", { className: "bar" }, this.drawBar(at, this.rows[at]))] : []));
  }
}

function rangeBar(deal, row) {
  const [low, mark, high] = row.slice(2).map((figure) => {
    const share = (amountOf(figure) - data.ranges.start[deal]) / data.ranges.span[deal];
    return 100 * Math.min(Math.max(share, 0), 1);
  });
  const band = make("span", { style: `left: ${low}%; width: ${high - low}%` });
  return make("div", { className: "track" }, band, make("span", { className: "mark", style: `left: ${mark}%` }));
}

const dealTable = new Listing(byId("deal-table"), data.headings, 2);
const totalTables = data.splits[0].totals.map(({ headings }) => {
  byId("totals").append(make("h3", {}, `Each ${headings[0]}'s total`));
  return new Listing(byId("totals"), headings, 1);
});
const marginTables = data.margins.map(({ headings, rows }) => {
  const table = new Listing(byId("margins"), headings, 1);
  table.show(rows);
  return table;
});
const rangeHeadings = [...data.headings.slice(0, 2), "lowest", byId("ranges")?.dataset.amount, "highest"];
const rangeTable = byId("ranges") && new Listing(byId("range-table"), rangeHeadings, 2, rangeBar);
const splitButtons = [...document.querySelectorAll("#others button")];

function showSplit(chosen) {
  const { aims, lead, cautions, rows, notes, totals, marks } = data.splits[chosen];
  const [lowest, highest] = data.ranges.ends;
  byId("split").selectedIndex = chosen;
  byId("lead").textContent = lead;
  byId("cautions").textContent = cautions.join(" ");
  byId("aim").replaceChildren(make("b", {}, aims[0][0]), `: ${aims[0][1]}`);
  byId("notes").replaceChildren(...notes.map((note) => make("li", {}, note)));
  dealTable.show(data.pairs.map((pair, at) => [...pair, ...rows[at]]));
  totalTables.forEach((table, at) => table.show(totals[at].rows));
  rangeTable?.show(data.pairs.map((pair, at) => [...pair, lowest[at], marks[at], highest[at]]));
  splitButtons.forEach((button, at) => {
    button.disabled = at === chosen;
    button.textContent = at === chosen ? "Shown above" : "Show these deals";
  });
  document.dispatchEvent(new CustomEvent("split", { detail: aims.map(([label]) => label) }));
}

byId("split").append(...data.splits.map(({ aims }) => new Option(aims[0][0] + (aims.length > 1 ? ` (and ${aims.length - 1} alike)` : ""))));
byId("split").onchange = () => showSplit(byId("split").selectedIndex);
byId("search").oninput = () => [dealTable, ...totalTables, ...marginTables, rangeTable].forEach((table) => table?.draw(ROWS_AT_FIRST));
splitButtons.forEach((button, at) => {
  button.onclick = () => {
    showSplit(at);
    byId("deals").scrollIntoView();
  };
});
byId("rounded").hidden = !/"~\d/.test(byId("data").textContent);
showSplit(0);

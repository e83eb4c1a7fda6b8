// Draws a card for each product that matches the search.
const PAGE = 24;
const zeros = data.periods.map(() => 0);
const series = (name, product) => data.series[name]?.rows[product] || zeros;
const has = (name, product) => series(name, product) !== zeros;
const largest = (values) => values.reduce((a, b) => Math.max(a, b), 0);
let matches = [];

function shape(name, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  return node;
}

function chart(product) {
  const [stock, backlog, safety, made] = ["stock", "backlog", "Safety stock", "production"].map((name) =>
    series(name, product),
  );
  const top = Math.max(largest(stock), largest(safety));
  const span = top + largest(backlog);
  const y = (units) => (span ? 2 + (56 * (top - units)) / span : 58);
  const bar = (t, from, to) => `M${t + 0.1} ${from}h0.8V${to}h-0.8z`;
  const bars = (values, sign) => values.map((v, t) => (v ? bar(t, y(0), y(sign * v)) : "")).join("");
  const paths = {
    grid: `M0 ${y(0)}H${zeros.length}`,
    stock: bars(stock, 1),
    owed: bars(backlog, -1),
    made: made.map((units, t) => (units > 0 ? bar(t, 63, 67) : "")).join(""),
    safety: has("Safety stock", product) ? safety.map((v, t) => `${t ? "L" : "M"}${t} ${y(v)}h1`).join("") : "",
  };
  const svg = shape("svg", { viewBox: `0 0 ${zeros.length} 68`, preserveAspectRatio: "none" });
  for (const [kind, d] of Object.entries(paths)) if (d) svg.append(shape("path", { d, class: kind }));
  return svg;
}

function figures(product) {
  const row = (title, cell, texts) =>
    element("tr", "", element("th", "", title), ...texts.map((text) => element(cell, "", text)));
  const rows = Object.entries(data.series)
    .filter(([name, { always }]) => always || has(name, product))
    .map(([name, { title }]) => row(title, "td", series(name, product).map((v) => (v === null ? "–" : amount(v)))));
  const head = element("thead", "", row("Period", "th", data.periods));
  return element("div", "scroll", element("table", "figures", head, element("tbody", "", ...rows)));
}

function card(product) {
  const name = element("b", "", data.products[product]);
  const peak = element("span", "", `peak ${amount(largest(series("stock", product)))}`);
  const ends = [data.periods[0], data.periods[zeros.length - 1]];
  const summary = element(
    "summary",
    "",
    element("span", "title", name, peak),
    chart(product),
    element("span", "ends", ...ends.map((label) => element("span", "", label))),
  );
  const details = element("details", "product", summary);
  details.addEventListener("toggle", () => details.append(figures(product)), { once: true });
  return details;
}

function showMore() {
  const list = byId("products");
  const first = list.childElementCount;
  list.append(...matches.slice(first, first + Math.max(PAGE, first)).map(card));
  const shown = list.childElementCount;
  const found = counted(matches.length, "product");
  byId("more").hidden = shown === matches.length;
  if (!shown) byId("matches").textContent = "No product matches";
  else byId("matches").textContent = shown < matches.length ? `${amount(shown)} of ${found}` : found;
}

function search() {
  const query = fold(byId("search").value).trim();
  const holds = holdsAll(query);
  const ticked = (id) => Boolean(byId(id) && byId(id).checked);
  const [late, short] = [ticked("only-late"), ticked("only-short")];
  matches = data.finished
    .filter((p) => holds(folded[p]))
    .filter((p) => (!late || has("backlog", p) || has("Lost sales", p)) && (!short || has("Below safety stock", p)))
    .sort((p, q) => (folded[q] === query) - (folded[p] === query)); // an exact name comes first
  byId("products").replaceChildren();
  showMore();
  if (matches.length === 1) byId("products").firstChild.open = true;
}

document.querySelector("#stock .controls").addEventListener("input", search);
byId("more").addEventListener("click", showMore);
search();

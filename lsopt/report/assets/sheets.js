// For paper: a sheet for each machine that the search shows, built only when it is printed.
{
  const [WIDTH, HEIGHT, GAP] = [510, 630, 14]; // points for the lots, on A4 or Letter
  const LAYOUTS = [[2, 12], [2, 10], [3, 10], [3, 9], [3, 8], [4, 8], [4, 7], [5, 7], [5, 6]]; // columns, points
  const ON_SEVERAL_PAGES = [4, 8];

  const fits = (row, [columns, points]) => {
    const letters = Math.max((WIDTH / columns - GAP) / (0.56 * points) - 9, 1);
    const lines = (lots) => lots.reduce((sum, lot) => sum + Math.ceil(board.width(lot) / letters), 3);
    const blocks = row.cells.filter((lots) => lots.length).map(lines);
    return blocks.reduce((a, b) => a + b, 0) / columns + 3 <= HEIGHT / (1.5 * points);
  };

  const sheet = (row) => {
    const { name, used } = row.machine;
    const layout = LAYOUTS.find((layout) => fits(row, layout));
    const [columns, points] = layout || ON_SEVERAL_PAGES;
    const body = element("div", "periods");
    body.style.cssText = `columns:${columns};font-size:${points}pt`;
    row.cells.forEach((lots, t) => {
      if (!lots.length) return;
      const title = element("span", "", `${layout ? "" : `${name}, `}${data.periodWord}${data.periods[t]}`);
      const heading = element("h3", "", title, element("small", "", used[t] ? `${used[t]}% full` : ""));
      const block = appendAll(element("div", lots.length <= 3 ? "short" : "", heading), lots.map(board.line));
      body.append(block);
    });
    const span = [...new Set(board.state.span)].map((t) => data.periods[t]).join(" to ");
    const facts = [data.name, data.periodWord + span, row.count ? counted(row.count, "lot") : "nothing to make"];
    if (!row.whole) facts.push(`only products that match “${byId("find").value.trim()}”`);
    return element("article", "sheet", element("h2", "", name), element("p", "", facts.join(" · ")), body);
  };

  addEventListener("beforeprint", () => {
    byId("sheets").replaceChildren();
    appendAll(byId("sheets"), board.state.rows.map(sheet));
    for (const rest of document.querySelectorAll("#notes details, #buy details")) rest.open = true;
  });
  addEventListener("afterprint", () => {
    byId("sheets").replaceChildren();
    document.body.classList.remove("only-sheets");
  });
  byId("print").addEventListener("click", () => {
    document.body.classList.add("only-sheets");
    print();
  });
}


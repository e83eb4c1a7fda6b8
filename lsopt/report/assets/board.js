// What to make: machines by periods. Only a screenful of the lots is ever in the document.
const board = (() => {
  const [MOST_CELLS, MOST_LOTS, MOST_PERIODS_TO_SQUEEZE] = [600, 2500, 10];
  const { machines, lots } = data.board;
  const foldedMachines = machines.map((machine) => fold(machine.name));
  const state = { rows: [], periods: [], span: [] };
  let [rowsAtOnce, lotsInACell] = [0, 0];

  const step = (lot) => data.steps[lots.product[lot]];
  const remarks = (lot) =>
    [
      step(lot) && `step ${step(lot)}`,
      !lots.setup[lot] && "setup carried",
      !lots.quantity[lot] && "setup only",
      lots.last[lot] && "do last",
    ]
      .filter(Boolean)
      .join(", ");

  function line(lot) {
    const name = element("span", "", data.products[lots.product[lot]]);
    if (remarks(lot)) name.append(" ", element("small", "", remarks(lot)));
    const kind = lots.setup[lot] ? "lot" : "lot carried";
    return element("div", kind, name, " ", element("strong", "", amount(lots.quantity[lot])));
  }

  function matchingRows(query, first, last) {
    const holds = holdsAll(query);
    const wanted = folded.map(holds);
    const rows = machines.map((machine, m) => {
      const row = { machine, cells: data.periods.map(() => []), count: 0, exact: foldedMachines[m] === query };
      row.whole = holds(foldedMachines[m]);
      for (let lot = machine.first; lot < machine.end; lot++) {
        const product = lots.product[lot];
        if (!row.whole && !wanted[product]) continue;
        if (lots.period[lot] < first || lots.period[lot] > last) continue;
        const exact = folded[product] === query;
        row.cells[lots.period[lot]][exact ? "unshift" : "push"](lot);
        row.exact ||= exact;
        row.count++;
      }
      return row;
    });
    return rows.filter((row) => row.whole || row.count).sort((a, b) => b.exact - a.exact);
  }

  function cell(members, most) {
    const shown = members.length > most + 1 ? members.slice(0, most) : members;
    const node = appendAll(element("td"), shown.map(line));
    if (shown.length < members.length) {
      const more = element("button", "rest", `${amount(members.length - shown.length)} more`);
      more.addEventListener("click", () => node.replaceWith(cell(members, Infinity)));
      node.append(more);
    }
    return node;
  }

  function showMore() {
    const body = byId("board").tBodies[0];
    for (const row of state.rows.slice(body.rows.length, body.rows.length + rowsAtOnce)) {
      const name = element("th", "", row.machine.name);
      name.scope = "row";
      body.append(appendAll(element("tr", "", name), state.periods.map((t) => cell(row.cells[t], lotsInACell))));
    }
    const hidden = state.rows.length - body.rows.length;
    byId("more-machines").hidden = !hidden;
    byId("more-machines").textContent = `Show more (${counted(hidden, "machine")} left)`;
  }

  function search() {
    const query = fold(byId("find").value).trim();
    const [first, last] = (state.span = ["from", "to"].map((id) => byId(id).selectedIndex).sort((a, b) => a - b));
    const rows = (state.rows = matchingRows(query, first, last));
    const periods = [...data.periods.keys()].slice(first, last + 1);
    state.periods = periods.filter((t) => !query || rows.some((row) => row.cells[t].length));
    rowsAtOnce = Math.max(1, Math.floor(MOST_CELLS / Math.max(state.periods.length, 6)));
    const count = rows.reduce((sum, row) => sum + row.count, 0);
    const cells = Math.min(rows.length, rowsAtOnce) * state.periods.length;
    lotsInACell = count <= MOST_LOTS / 2 ? Infinity : Math.min(Math.floor(MOST_LOTS / cells), 12);
    const titles = ["Machine", ...state.periods.map((t) => data.periods[t])];
    const head = appendAll(element("tr"), titles.map((title) => element("th", "", title)));
    byId("board").replaceChildren(element("thead", "", head), element("tbody"));
    byId("board").className = state.periods.length > MOST_PERIODS_TO_SQUEEZE ? "long" : "";
    byId("board").hidden = !rows.length;
    byId("found").textContent =
      rows.length || !query ? `${counted(count, "lot")} on ${counted(rows.length, "machine")}` : "No lot matches";
    showMore();
  }

  document.querySelector("#make .controls").addEventListener("input", search);
  byId("more-machines").addEventListener("click", showMore);
  search();
  return { state, line, width: (lot) => data.products[lots.product[lot]].length + remarks(lot).length + 1 };
})();


// Sort, filter, search and group the ranking. The heat map and the countries below follow it.
(() => {
  const byId = (id) => document.getElementById(id);
  const [form, search, level, region, group] = ["filters", "search", "level", "region", "group"].map(byId);
  const headings = [...document.querySelectorAll("#ranking thead th")];
  const body = document.querySelector("#ranking tbody");
  const rows = [...body.querySelectorAll("[data-country]")];
  const pages = new Map([...document.querySelectorAll(".country")].map((page) => [page.id, page]));
  const BY_RANK = { column: 0, direction: "ascending" };
  let order = BY_RANK;

  // "cote d" finds Côte d'Ivoire.
  const plain = (text) => text.normalize("NFD").replace(/\p{Mark}/gu, "").replace(/\p{Punctuation}/gu, " ").toLowerCase();
  const hasState = (row, state) => row.dataset.states.split(" ").includes(state);

  function matches(row) {
    if (level.value && !hasState(row, level.value)) return false;
    if (region.value && row.dataset.region !== region.value) return false;
    // Commas part several searches: "ghana, kenya" shows both.
    const searches = search.value.split(",").filter((text) => text.trim()).map((text) => plain(text).trim() || text);
    const names = plain(row.dataset.names);
    const regionWords = ` ${plain(row.dataset.region)} `;
    return !searches.length || searches.some((text) => names.includes(text) || regionWords.includes(` ${text} `));
  }

  // A country without the value comes last in either direction.
  function compare(first, second) {
    const [a, b] = [first, second].map((row) => row.cells[order.column]?.dataset.value);
    if (a === undefined || b === undefined) return (a === undefined) - (b === undefined);
    const isName = first.cells[order.column].classList.contains("name");
    const difference = isName ? a.localeCompare(b, "en") : a - b;
    return order.direction === "ascending" ? difference : -difference;
  }

  // Each group keeps the order of its rows. The ranking's own first group has no heading.
  function grouped(shown, key) {
    const names = key === "region" ? [...region.options].map((option) => option.value) : new Set(rows.map((row) => row.dataset.group));
    return [...names].flatMap((name) => {
      const members = shown.filter((row) => row.dataset[key] === name);
      if (!name || !members.length) return members;
      const row = Object.assign(document.createElement("tr"), { className: "region" });
      row.append(Object.assign(document.createElement("th"), { colSpan: headings.length, textContent: name }));
      const count = `${members.filter((member) => hasState(member, "alert")).length} of ${members.length} on alert`;
      if (key === "region") row.cells[0].append(" ", Object.assign(document.createElement("small"), { textContent: count }));
      return [row, ...members];
    });
  }

  // This line is printed, so that a part of the ranking cannot pass for the whole.
  function describe(count) {
    const filters = [level, region].filter((menu) => menu.value).map((menu) => menu.selectedOptions[0].text);
    if (search.value.trim()) filters.push(`“${search.value.trim()}”`);
    return filters.length ? `Showing ${count} of ${rows.length} countries: ${filters.join(", ")}.` : "";
  }

  function update() {
    const shown = rows.filter(matches).sort(compare);
    const lines = grouped(shown, group.checked ? "region" : "group");
    body.replaceChildren(...lines);
    byId("shown").textContent = describe(shown.length);
    headings.forEach((heading, column) => { heading.ariaSort = column === order.column ? order.direction : null; });

    const codes = lines.map((row) => row.dataset.country).filter((code) => pages.has(code));
    pages.forEach((page, code) => { page.hidden = !codes.includes(code); });
    byId("heat-map").hidden = !codes.length;
    document.dispatchEvent(new CustomEvent("selection", { detail: codes }));
  }

  function sortBy(column) {
    let direction = headings[column].dataset.first;
    if (column === order.column) direction = order.direction === "ascending" ? "descending" : "ascending";
    order = { column, direction };
    update();
  }

  function reveal(address) {
    const page = pages.get(address.slice(1));
    if (!page) return;
    page.hidden = false;
    page.open = true;
    page.scrollIntoView();
  }

  headings.forEach((heading, column) => heading.querySelector("button")?.addEventListener("click", () => sortBy(column)));
  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("reset", () => {
    order = BY_RANK;
    setTimeout(update); // The fields are cleared only after this event.
  });
  byId("open-all")?.addEventListener("click", () => pages.forEach((page) => { page.open = true; }));
  byId("close-all")?.addEventListener("click", () => pages.forEach((page) => { page.open = false; }));
  document.addEventListener("click", (event) => reveal(event.target.closest("a")?.getAttribute("href") ?? ""));
  addEventListener("hashchange", () => reveal(location.hash));

  document.querySelectorAll("#filters, .actions").forEach((control) => { control.hidden = false; });
  reveal(location.hash);
})();

// Draws a list of blocks (tiles, notes, progress, tables, charts) and updates them in place.

const UNANSWERED_MS = 2000;
const NO_PLOTLY =
  "The charts cannot be drawn, because Plotly's script (plotly.min.js) did not load from the server. Trying again. " +
  "If this lasts, check the connection and any script blocker, or reinstall the plotly package.";

// A download that fails, as when the server restarts, is tried again: the charts would otherwise stay blank for good.
function loadPlotly(url) {
  if (window.cztqdPlotly) return;
  const download = (window.cztqdPlotly = { hasFailed: false });
  const attempt = () => {
    const script = element("script", "", document.head);
    script.onload = script.onerror = () => {
      download.hasFailed = !window.Plotly; // a damaged file loads without error
      if (download.hasFailed) {
        script.remove();
        setTimeout(attempt, UNANSWERED_MS);
      }
      document.querySelectorAll(".cz-display").forEach(render);
    };
    script.src = url;
  };
  attempt();
}

// Rebuilds a small block, but only when it has changed.
const rebuilt = (fill) => (node, block) => {
  const signature = JSON.stringify(block);
  if (node.signature === signature) return;
  node.signature = signature;
  node.replaceChildren();
  fill(node, block);
};

const RENDERERS = {
  tiles: updateTiles,
  notes: rebuilt((node, { notes }) => {
    node.setAttribute("role", "status");
    node.tabIndex = notes.some(({ tone }) => tone === "warning") ? 0 : -1; // several may need scrolling
    for (const { text, tone } of notes) setRichText(element("p", tone, node), text);
  }),
  progress: rebuilt((node, { fraction, text }) => {
    setRichText(element("span", "", node), text);
    if (fraction !== null) Object.assign(element("progress", "", node), { value: fraction, ariaLabel: text });
  }),
  table: rebuilt((node, { columns, rows }) => {
    node.classList.toggle("cards", columns.length > 3); // on a phone
    node.tabIndex = 0; // so that keys can scroll it
    const table = element("table", "", node);
    const head = element("tr", "", table);
    for (const column of columns) setRichText(element("th", "", head), column);
    for (const row of rows) {
      const line = element("tr", "", table);
      row.forEach(([text, tone], index) => {
        const cell = setRichText(element("td", `${tone} ${text.length > 34 ? "long" : ""}`, line), text);
        if (text) cell.prepend(setRichText(element("span", "cz-column"), columns[index]));
      });
    }
  }),
  charts(node, { charts, columns, height }, view) {
    node.style.setProperty("--columns", columns);
    node.style.setProperty("--height", height);
    node.charts ??= new Map();
    const names = charts.map((chart) => chart.name);
    if (names.join() !== [...node.charts.keys()].join()) {
      node.charts.forEach((chart) => chart.dispose());
      node.charts = new Map(names.map((name) => [name, new Chart(node, name)]));
    }
    const posed = charts.find((spec) => "playable" in spec);
    if (posed) (node.player ??= new Player(node, posed.playable)).attach([...node.charts.values()]);
    for (const spec of charts) node.charts.get(spec.name).update(spec, view.isDark);
  },
};

function render(root) {
  const excuse = { kind: "notes", notes: [{ text: NO_PLOTLY, tone: "warning" }] };
  const blocks = root.data.blocks.map((block) => (block.kind === "charts" && window.cztqdPlotly?.hasFailed ? excuse : block));
  const view = { isDark: root.classList.contains("dark") };
  blocks.forEach((block, index) => {
    let node = root.children[index];
    if (node?.kind !== block.kind) {
      const fresh = Object.assign(element("div", `cz-${block.kind}`), { kind: block.kind });
      node?.charts?.forEach((chart) => chart.dispose());
      node ? node.replaceWith(fresh) : root.append(fresh);
      node = fresh;
    }
    const mustWait = !window.Plotly && block.charts?.some((spec) => !("moving" in spec)); // the others are sketched meanwhile
    if (!mustWait) RENDERERS[block.kind](node, block, view);
  });
  while (root.children.length > blocks.length) {
    root.lastChild.charts?.forEach((chart) => chart.dispose());
    root.lastChild.remove();
  }
  root.dataset.pending = root.data.pending;
  root.dataset.shows = root.data.shows;
}

export default function ({ data: [data], parentElement, setTriggerValue }) {
  const root = themedRoot(parentElement, "cz-display", render);
  root.data = data;
  if (!window.Plotly) loadPlotly(data.plotly);
  render(root);

  // Ask again while the server is still working, but only after its answer, so that a busy server is not buried.
  const ask = whileOnPage(data.place, () => setTriggerValue("poll", Date.now()));
  const askAfter = (waitMs) => {
    root.poll = setTimeout(() => {
      if (!root.isConnected) return;
      ask();
      askAfter(UNANSWERED_MS);
    }, waitMs);
  };
  clearTimeout(root.poll);
  if (data.pending) askAfter(data.poll_ms);
}

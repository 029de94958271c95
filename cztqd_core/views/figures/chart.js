// One chart: a Plotly figure with a title, a legend and downloads. The dashboard and the HTML reports share it.
// The title and legend are HTML: they wrap on a phone, work by keyboard, and cost Plotly nothing to redraw.

function parseFigure(json, isDark) {
  const themed = isDark ? json.replace(/#[0-9a-f]{6}/g, (colour) => ON_DARK[colour] ?? colour) : json;
  return JSON.parse(themed, (key, value) => {
    // Limits are rounded as the points are, or a mark on the edge could fall outside and vanish.
    if (key === "range" && value) return value.map(Math.fround);
    if (typeof value?.floats !== "string") return value;
    const text = atob(value.floats);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    const flat = Array.from(new Float32Array(bytes.buffer), (number) => (Number.isNaN(number) ? null : number));
    const [rows, columns] = value.shape;
    if (columns === undefined) return flat;
    return Array.from({ length: rows }, (_, row) => flat.slice(row * columns, (row + 1) * columns));
  });
}

const axisOf = (layout, name) => layout[`${name[0]}axis${name.slice(1)}`];

function figureToCsv({ data, layout }) {
  const cell = (value) =>
    typeof value === "number" ? Number(value.toPrecision(7)) : `"${plainText(value).replaceAll('"', '""')}"`;
  const titleOf = (name) => axisOf(layout, name)?.title?.text ?? "";
  const rows = [["series", "x_quantity", "x", "y_quantity", "y", "z"]];
  for (const trace of data.filter((each) => each.x && each.hoverinfo !== "skip")) {
    const series = [trace.name, typeof trace.meta === "string" ? trace.meta : ""].filter(Boolean).join(" ");
    const add = (x, y, z) => rows.push([series, titleOf(trace.xaxis ?? "x"), x, titleOf(trace.yaxis ?? "y"), y, z]);
    if (trace.type === "heatmap") trace.y.forEach((y, row) => trace.x.forEach((x, at) => add(x, y, trace.z[row][at])));
    else trace.x.forEach((x, at) => trace.y[at] !== null && add(x, trace.y[at], trace.z?.[at]));
  }
  return rows.map((row) => row.map((value) => (value == null ? "" : cell(value))).join(",")).join("\n") + "\n";
}

// Setting even the same value makes the browser work out the styles again.
function setAttribute(node, name, value) {
  if (node.getAttribute(name) !== value) node.setAttribute(name, value);
}

function saveAs(name, url) {
  Object.assign(element("a"), { href: url, download: name }).click();
}

function hasFixedAxes(data, layout) {
  const isFixed = (axis) => axis?.range && !axis.scaleanchor && !axis.automargin;
  return data.every(
    ({ type, xaxis = "x", yaxis = "y" }) => type === "scatter" && isFixed(axisOf(layout, xaxis)) && isFixed(axisOf(layout, yaxis)),
  );
}

// All of a chart but its points. Null if its axes depend on the points.
function sceneryOf(data, layout) {
  if (!hasFixedAxes(data, layout)) return null;
  return JSON.stringify([layout, data.map(({ x, y, text, ...look }) => [look, x.length > 0])]);
}

// Type and margins grow with the screen, so that a room can read them, as far as the plot has space.
function enlarge({ data, layout }) {
  const scale = Math.min(innerWidth / 1400, innerHeight / 700, layout.width / 450, 2);
  if (scale <= 1) return;
  const axes = Object.keys(layout).filter(isAxisName).map((key) => layout[key]);
  const fonts = [
    layout.font,
    ...axes.flatMap((axis) => [axis.title?.font, axis.tickfont]),
    ...(layout.annotations ?? []).map((note) => note.font),
    ...data.map((trace) => trace.textfont),
  ];
  for (const font of fonts) if (font?.size) font.size = Math.round(font.size * scale);
  for (const side of ["l", "r", "t", "b"]) if (layout.margin[side]) layout.margin[side] = Math.round(layout.margin[side] * scale);
}

class Chart {
  constructor(parent, name) {
    this.name = name;
    this.root = element("figure", "cz-chart", parent);
    this.root.dataset.chart = name;
    const head = element("figcaption", "cz-chart-head", this.root);
    this.title = element("b", "", head);
    const tools = element("span", "cz-tools", head);
    this.buttons = {};
    for (const format of ["svg", "png", "csv"]) {
      const button = element("button", "", tools, format.toUpperCase());
      button.setAttribute("aria-label", `Download the ${name} chart as ${format.toUpperCase()}`);
      button.onclick = () => this.download(format);
      this.buttons[format] = button;
    }
    this.note = element("div", "cz-chart-note", this.root);
    this.legend = element("div", "cz-legend", this.root);
    this.plot = element("div", "cz-plot", this.root);
    this.plot.setAttribute("role", "img");
    this.sketch = new Sketch(this.plot);
    this.shown = new Map(); // the user's choices outlive the data
    this.zoom = {};
    this.observer = new ResizeObserver(() => {
      const size = this.size;
      if (size && this.plot.clientWidth && Math.abs(size.width - this.plot.clientWidth) + Math.abs(size.height - this.plot.clientHeight) > 2) this.draw();
    });
    this.observer.observe(this.plot);
  }

  // `revision` names what the axes mean; the zoom is dropped when it changes. `moving` says that more will follow at once,
  // and `stale` holds the words for a chart that lags behind the settings.
  update({ json, revision, moving, stale = "" }, isDark) {
    const mustHandBack = window.Plotly && (!this.plot._fullLayout || (!moving && this.sketch.canvas.isConnected));
    Object.assign(this, { isMoving: Boolean(moving), mayMove: moving !== undefined });
    setAttribute(this.plot, "data-trailing", stale);
    if (json === this.json && isDark === this.isDark && !mustHandBack) return;
    if (revision !== this.revision) this.zoom = {};
    Object.assign(this, { json, isDark, revision });
    this.draw();
  }

  view(isDark) {
    const figure = parseFigure(this.json, isDark);
    for (const trace of figure.data) {
      trace.visible = this.shown.get(trace.legendgroup) ?? trace.visible !== "legendonly";
    }
    for (const [name, range] of Object.entries(this.zoom)) {
      if (figure.layout[name]) figure.layout[name].range = [...range];
    }
    this.animate?.(figure);
    return figure;
  }

  draw() {
    this.isDue = this.isAnimating;
    if (this.isAnimating) return;
    const { data, layout } = this.view(this.isDark);
    setRichText(this.title, layout.title.text);
    setRichText(this.note, layout.title.subtitle.text);
    setAttribute(this.plot, "aria-label", [plainText(layout.title.text), this.plot.dataset.trailing].filter(Boolean).join(". "));
    this.drawLegend(data);
    this.buttons.csv.toggleAttribute("hidden", data.every((trace) => trace.hoverinfo === "skip")); // a drawing has no data
    for (const format of ["svg", "png"]) this.buttons[format].toggleAttribute("disabled", !window.Plotly);
    const isNew = !this.plot._fullLayout;
    const bare = {
      margin: { l: 68, r: 18, t: 20, b: 46 },
      ...layout,
      title: undefined,
      showlegend: false,
      width: this.plot.clientWidth || 600,
      height: this.plot.clientHeight || 300,
    };
    if (matchMedia("(pointer: coarse)").matches) bare.dragmode = false; // a finger scrolls the page
    enlarge({ data, layout: bare });
    if (this.mayMove) pinTitles(bare);
    this.size = { width: bare.width, height: bare.height };
    if (!window.Plotly) {
      setAttribute(this.plot, "aria-busy", "true");
      return this.sketch.drawWithFrame(data, bare);
    }
    const isSketched = this.isMoving && this.sketch.draw(data, bare);
    setAttribute(this.plot, "aria-busy", String(Boolean(isSketched)));
    if (isSketched) return void (this.scenery = null); // a move of the points alone would show the old ones for a frame
    this.sketch.handBack(bare);
    const scenery = sceneryOf(data, bare);
    if (scenery && scenery === this.scenery) return void this.movePoints(data);
    this.scenery = scenery;
    Plotly.react(this.plot, data, bare, { displayModeBar: false, doubleClick: false, showTips: false, scrollZoom: false });
    if (isNew) this.listen();
  }

  // Leaves the axes alone, which halves the cost. Plotly finishes a frame later, and no redraw may overtake it.
  async movePoints(data) {
    const atOnce = { transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
    this.plot.ariaBusy = this.isAnimating = true;
    try {
      await Plotly.animate(this.plot, { data: data.map(({ x, y, text }) => ({ x, y, text })) }, atOnce);
    } finally {
      this.plot.ariaBusy = this.isAnimating = false;
    }
    if (!this.root.isConnected) Plotly.purge(this.plot);
    else if (this.isDue) this.draw();
  }

  listen() {
    this.plot.on("plotly_relayout", (change) => {
      this.scenery = null;
      for (const key of Object.keys(change)) {
        const [, name] = key.match(/^([xy]axis\d*)\.range/) ?? [];
        if (name) this.zoom[name] = [...this.plot._fullLayout[name].range];
      }
    });
    this.plot.on("plotly_doubleclick", () => {
      this.zoom = {};
      this.draw();
    });
  }

  drawLegend(data) {
    const entries = data
      .filter((trace) => trace.showlegend)
      .sort((a, b) => (a.legendrank ?? 0) - (b.legendrank ?? 0))
      .map((trace) => ({
        name: trace.name,
        group: trace.legendgroup,
        isShown: trace.visible,
        colour: trace.type === "bar" ? trace.marker.color : trace.line.color,
        shape: trace.type === "bar" || trace.mode === "markers" ? `mark ${trace.marker.symbol ?? "square"}` : trace.line.dash,
      }));
    const signature = JSON.stringify(entries);
    if (signature === this.legendSignature) return;
    this.legendSignature = signature;
    const focused = [...this.legend.children].indexOf(document.activeElement);
    this.legend.replaceChildren();
    for (const { name, group, isShown, colour, shape } of entries) {
      const button = element("button", "", this.legend);
      button.setAttribute("aria-pressed", isShown);
      element("i", shape, button).style.color = colour;
      setRichText(element("span", "", button), name);
      button.onclick = () => {
        this.shown.set(group, !isShown);
        this.draw();
      };
    }
    this.legend.children[focused]?.focus();
  }

  async download(format) {
    const figure = this.view(false);
    if (format === "csv") {
      const text = "\ufeff" + figureToCsv(figure);
      return saveAs(`${this.name}.csv`, `data:text/csv;charset=utf-8,${encodeURIComponent(text)}`);
    }
    const { layout } = figure; // 16:9, light, with type that reads from the back of a room
    Object.assign(layout.font, { size: 20, family: "Arial, Helvetica, sans-serif" }); // the page's font does not travel
    Object.assign(layout.title, { x: 0.02, y: 0.95, font: { size: 28 } });
    layout.title.subtitle.font = { size: 16 };
    layout.margin = { l: 100, r: 40, t: 150, b: 80 };
    layout.showlegend = figure.data.some((trace) => trace.showlegend);
    for (const note of layout.annotations ?? []) note.font = { ...note.font, size: 18 };
    for (const name of Object.keys(layout).filter((key) => /^[xy]axis/.test(key))) {
      layout[name].automargin = true;
      if (layout[name].title) layout[name].title.font = { size: 22 }; // a drawing's axes have none
    }
    const url = await Plotly.toImage(figure, { format, width: 1280, height: 720, scale: format === "png" ? 2 : 1 });
    saveAs(`${this.name}.${format}`, url);
  }

  dispose() {
    this.observer.disconnect();
    if (!this.isAnimating) window.Plotly?.purge(this.plot);
    this.root.remove();
  }
}

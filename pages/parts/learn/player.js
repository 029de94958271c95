// Playing, scrubbing and turning a lesson's figures. It runs in the browser: the server is not asked.

const PLAY_MS = 5000;
const FAR_OPACITY = 0.3;
const FAR_ARROW_OPACITY = 0.7;
const RADIANS_PER_PX = 0.01;
const KEY_TURNS_PX = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] };

// Takes a vector to [right, up, towards the viewer].
function projection(azimuth, elevation) {
  const [cosA, sinA, cosE, sinE] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)];
  return ([x, y, z]) => {
    const away = y * cosA - x * sinA;
    return [x * cosA + y * sinA, away * sinE + z * cosE, z * sinE - away * cosE];
  };
}

const through = (points) => ({ x: points.map((point) => point[0]), y: points.map((point) => point[1]) });
const isNear = (point) => point[2] > -1e-6;
const UNLISTED = { showlegend: false, hoverinfo: "skip" };

// The whole curve faintly, and its near side over that.
function curveTraces(trace, points) {
  const near = points.map((point) => (isNear(point) ? point : [null, null]));
  return [{ ...trace, ...through(points), opacity: FAR_OPACITY }, { ...trace, ...through(near), ...UNLISTED }];
}

// A shaft and a head. The head shrinks with a short arrow, so that a field of zero shows nothing.
function arrowTraces(trace, tip) {
  const [x, y] = tip;
  const head = Math.min((0.09 + 0.025 * trace.line.width) / (Math.hypot(x, y) || 1), 0.6); // as a share of the arrow
  const [neck, wing] = [1 - head, 0.4 * head];
  const corners = [tip, [neck * x - wing * y, neck * y + wing * x], [neck * x + wing * y, neck * y - wing * x], tip];
  const opacity = isNear(tip) ? 1 : FAR_ARROW_OPACITY;
  const filled = { fill: "toself", fillcolor: trace.line.color, line: { ...trace.line, width: 0 } };
  return [
    { ...trace, ...through([[0, 0], [neck * x, neck * y]]), opacity },
    { ...trace, ...through(corners), ...filled, ...UNLISTED, opacity },
  ];
}

function drawSphere(figure, index, turn) {
  const { azimuth, elevation, labels } = figure.layout.meta.sphere;
  const project = projection(azimuth + turn.azimuth, elevation + turn.elevation);
  const [curves, arrows] = [[], []];
  for (const { customdata, ...trace } of figure.data) {
    const points = customdata?.[0].map((_, at) => project(customdata.map((row) => row[at])));
    if (!points) curves.push(trace);
    else if (trace.meta === "arrow") arrows.push({ trace, tip: points[index] });
    else curves.push(...curveTraces(trace, trace.meta === "trail" ? points.slice(0, index + 1) : points));
  }
  figure.data = [...curves, ...arrows.flatMap(({ trace, tip }) => arrowTraces(trace, tip))];
  labels.map(project).forEach((point, at) => {
    Object.assign(figure.layout.annotations[at], { x: point[0], y: point[1], opacity: point[2] > -0.5 ? 1 : FAR_ARROW_OPACITY });
  });
}

function drawCursor({ layout }, timeUs) {
  const line = { color: layout.font.color, width: 1.5 };
  layout.shapes = [...(layout.shapes ?? []), { type: "line", x0: timeUs, x1: timeUs, yref: "paper", y0: 0, y1: 1, line }];
}

// Calls `turnBy(right, down)`, in pixels, for a drag or an arrow key.
function followTurning(plot, turnBy) {
  let last = null;
  plot.classList.add("cz-sphere");
  plot.tabIndex = 0;
  plot.title = "Drag to turn, or use the arrow keys";
  plot.onpointerdown = (event) => {
    if (event.button) return;
    last = event;
    plot.setPointerCapture(event.pointerId);
  };
  plot.onpointermove = (event) => {
    if (event.pointerId !== last?.pointerId) return;
    turnBy(event.clientX - last.clientX, event.clientY - last.clientY);
    last = event;
  };
  plot.onpointerup = plot.onpointercancel = () => (last = null);
  plot.onkeydown = (event) => {
    if (!(event.key in KEY_TURNS_PX)) return;
    event.preventDefault();
    turnBy(...KEY_TURNS_PX[event.key]);
  };
}

class Player {
  // Without `isPlayable` it has no bar, and shows the end of the pulse.
  constructor(parent, isPlayable) {
    this.bar = element("div", "cz-player cz-item", isPlayable ? parent : null);
    this.button = element("button", "", this.bar, "Play");
    this.range = Object.assign(element("input", "", this.bar), { type: "range", min: 0, max: 200, value: isPlayable ? 120 : 200 });
    this.range.setAttribute("aria-label", "Time during the pulse");
    this.clock = element("span", "", this.bar);
    this.hint = Object.assign(element("small", "", this.bar, "Drag a sphere to turn it"), { hidden: true });
    this.turn = { azimuth: 0, elevation: 0 };
    this.charts = [];
    this.button.onclick = () => (this.startedAt ? this.pause() : this.play());
    this.range.oninput = () => {
      this.pause();
      this.show();
    };
  }

  // Call this before the charts draw.
  attach(charts) {
    this.charts = charts;
    for (const chart of charts) chart.animate = (figure) => this.pose(figure, chart);
    if (this.bar.nextSibling) this.bar.parentNode.append(this.bar);
    this.fill();
  }

  pose(figure, chart) {
    const { times_us: times, sphere } = figure.layout.meta ?? {};
    if (!times) return;
    const now = (this.range.value / this.range.max) * times.at(-1);
    const index = Math.max(times.findLastIndex((time) => time <= now), 0);
    if (sphere) drawSphere(figure, index, this.turn);
    else if (this.bar.parentNode) drawCursor(figure, now);
    if (sphere && !chart.sphere) {
      chart.sphere = sphere;
      this.hint.hidden = false;
      followTurning(chart.plot, (right, down) => this.turnBy(right, down, sphere));
    }
    this.clock.textContent = `t = ${now.toFixed(4)} µs`;
  }

  turnBy(rightPx, downPx, { elevation }) {
    const tilted = elevation + this.turn.elevation + RADIANS_PER_PX * downPx;
    this.turn.azimuth -= RADIANS_PER_PX * rightPx;
    this.turn.elevation = Math.min(Math.max(tilted, -Math.PI / 2), Math.PI / 2) - elevation;
    for (const chart of this.charts) if (chart.sphere) chart.draw();
  }

  fill() {
    this.range.style.setProperty("--filled", `${(100 * this.range.value) / this.range.max}%`);
  }

  show() {
    this.fill();
    for (const chart of this.charts) chart.draw();
  }

  play() {
    const done = this.hasPlayed ? (this.range.value / this.range.max) % 1 : 0;
    const startedAt = (this.startedAt = performance.now() - done * PLAY_MS);
    this.hasPlayed = true;
    this.button.textContent = "Pause";
    const frame = () => {
      if (this.startedAt !== startedAt || !this.range.isConnected) return;
      const share = (performance.now() - startedAt) / PLAY_MS;
      this.range.value = share * this.range.max;
      this.show();
      share < 1 ? requestAnimationFrame(frame) : this.pause();
    };
    frame();
  }

  pause() {
    this.startedAt = null;
    this.button.textContent = "Play";
  }
}

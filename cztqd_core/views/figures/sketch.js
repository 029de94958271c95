// A chart's traces on a canvas over its plot, for as long as a slider moves: Plotly needs many times longer to draw them.
// Plotly's frame stays in view, and so do the ticks of every axis that has not moved. The rest is drawn where Plotly
// would put it, so that nothing jumps when Plotly takes over again. Until Plotly's script has loaded, which takes as long
// as all the rest of the page, the frame is sketched too.

const isAxisName = (key) => /^[xy]axis\d*$/.test(key);
const MARKER_PATHS = {
  circle: (r) => `M${r},0A${r},${r} 0 1 1 ${-r},0A${r},${r} 0 1 1 ${r},0Z`,
  diamond: (r) => `M${1.3 * r},0L0,${1.3 * r}L${-1.3 * r},0L0,${-1.3 * r}Z`,
};
const DASHES = { solid: [], dot: [1, 1], dash: [3, 3] }; // in line widths, of at least 3 px
const BLANK_OPACITY = "0"; // not `visibility`, which Plotly sets on its own labels

const scaleOfAxis = ({ range, tickvals, ticktext, dtick }) => JSON.stringify([range, tickvals, ticktext, dtick]);

// All of a layout that a sketch cannot redraw.
function frameOf(layout) {
  const canMove = (key) => isAxisName(key) && layout[key].type !== "log" && !layout.annotations?.length && !layout.shapes?.length;
  const unscaled = ({ range, tickvals, ticktext, dtick, ...rest }) => rest;
  return JSON.stringify(Object.entries(layout).map(([key, value]) => [key, canMove(key) ? unscaled(value) : value]));
}

function canSketchTrace({ mode, marker, line, fill, error_y }) {
  if (error_y || (fill && fill !== "toself") || (line?.shape ?? "linear") !== "linear") return false;
  return (!mode.includes("markers") || marker.symbol in MARKER_PATHS) && (line?.dash ?? "solid") in DASHES;
}

const canSketch = (data, layout) => hasFixedAxes(data, layout) && data.every(canSketchTrace);

// Unless told otherwise, Plotly steps by 2, 5 or 10 times a power of ten, with a tick to about 80 px across or 40 px up.
function ticksOf({ range: [low, high], type, tickvals, ticktext, dtick, nticks }, lengthPx, isAcross) {
  const rough = (high - low) / (nticks ?? Math.min(Math.max(lengthPx / (isAcross ? 80 : 40), 4), 9) + 1);
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = dtick ?? decade * ([2, 5].find((each) => each * decade > rough) ?? 10);
  const slack = 1e-4 * (high - low);
  const first = Math.ceil((low - slack) / step);
  const count = Math.floor((high + slack) / step) - first + 1;
  const values = tickvals ?? Array.from({ length: count }, (_, index) => (first + index) * step);
  const written = (value) => (Math.abs(value) >= 1e4 ? `${Number((value / 1e3).toPrecision(6))}k` : `${Number(value.toPrecision(6))}`);
  return values
    .map((value, index) => ({ value, text: ticktext?.[index] ?? written(value).replace("-", "−") }))
    .filter(({ value }) => value >= low - slack && value <= high + slack)
    .map(({ value, text }) => (type === "log" ? { value: 10 ** value, text: value ? `10<sup>${text}</sup>` : "1" } : { value, text }));
}

// One line of text, with <sub> and <sup> as Plotly sets them. `share` of its width lies to the left of `x`.
function write(pen, text, x, y, share, { size, family }) {
  const pieces = text.split(/(<su[bp]>.*?<\/su[bp]>)/).map((piece) => {
    const lift = { "<sub>": -0.21, "<sup>": 0.42 }[piece.slice(0, 5)] ?? 0;
    const [words, font] = lift ? [piece.slice(5, -6), `${0.7 * size}px ${family}`] : [piece, `${size}px ${family}`];
    return { words, font, lift, width: Object.assign(pen, { font }).measureText(words).width };
  });
  let left = x - share * pieces.reduce((total, { width }) => total + width, 0);
  for (const { words, font, lift, width } of pieces) {
    Object.assign(pen, { font, textAlign: "left" }).fillText(words, left, y - lift * size);
    left += width;
  }
}

// Each axis by its short name, with where Plotly puts it. `pixelOf` is NaN for a value that has no place.
function placedAxes(layout) {
  const { width, height, margin } = layout;
  const placed = (key, axis) => {
    const isAcross = key[0] === "x";
    const [[low, high], [from, to]] = [axis.range, axis.domain ?? [0, 1]];
    const whole = isAcross ? width - margin.l - margin.r : height - margin.t - margin.b;
    const [start, length] = [isAcross ? margin.l + from * whole : margin.t + (1 - to) * whole, (to - from) * whole];
    const pixelOf = (value) => {
      const share = ((axis.type === "log" ? Math.log10(value ?? NaN) : (value ?? NaN)) - low) / (high - low);
      return start + length * (isAcross ? share : 1 - share);
    };
    return { anchor: isAcross ? "y" : "x", ...axis, key, start, length, isAcross, pixelOf };
  };
  return Object.fromEntries(Object.keys(layout).filter(isAxisName).map((key) => [key.replace("axis", ""), placed(key, layout[key])]));
}

// Plotly sets a y title beside the widest tick, so it would shift on release. Pushed to the edge of the plot, it stays.
function pinTitles(layout) {
  for (const [key, axis] of Object.entries(layout)) if (key.startsWith("yaxis") && axis.title) axis.title.standoff = layout.margin.l;
}

class Sketch {
  constructor(plot) {
    this.plot = plot;
    this.canvas = element("canvas", "cz-sketch");
    this.canvas.style.cssText = "position: absolute; left: 0; top: 0; pointer-events: none";
    this.blanked = new Set();
  }

  // Call this whenever Plotly draws, with the layout that it is about to get.
  handBack(layout) {
    this.canvas.remove();
    for (const node of this.blanked) node.style.removeProperty("opacity");
    this.blanked.clear();
    this.frame = frameOf(layout);
    this.scales = new Map(Object.keys(layout).filter(isAxisName).map((key) => [key, scaleOfAxis(layout[key])]));
  }

  // False, with nothing drawn, if only Plotly can show this.
  draw(data, layout) {
    if (!this.plot._fullLayout || frameOf(layout) !== this.frame || !canSketch(data, layout)) return false;
    const axes = placedAxes(layout);
    if (Object.values(axes).some(({ key }) => !this.plot._fullLayout[key])) return false;
    if (!this.canvas.isConnected) {
      this.blank(".scatterlayer");
      this.plot.querySelector(".svg-container").append(this.canvas);
    }
    const pen = this.clearedPen(layout);
    for (const [name, axis] of Object.entries(axes)) {
      if (scaleOfAxis(axis) === this.scales.get(axis.key)) continue;
      this.scales.set(axis.key, null); // its ticks are now the sketch's, even if it moves back
      this.blank(`.${name}tick, .${name}grid`);
      this.drawTicks(pen, axis, axes, layout.font);
    }
    this.drawTraces(pen, data, axes, layout.font);
    return true;
  }

  // The whole chart, on a plot that Plotly has not drawn yet.
  drawWithFrame(data, layout) {
    if (!canSketch(data, layout)) return this.canvas.remove();
    this.plot.append(this.canvas);
    const [pen, axes] = [this.clearedPen(layout), placedAxes(layout)];
    for (const axis of Object.values(axes)) {
      this.drawTicks(pen, axis, axes, layout.font);
      this.drawLineAndTitle(pen, axis, axes[axis.anchor], layout.font);
    }
    this.drawTraces(pen, data, axes, layout.font);
  }

  blank(selector) {
    for (const node of this.plot.querySelectorAll(selector)) {
      node.style.opacity = BLANK_OPACITY;
      this.blanked.add(node);
    }
  }

  clearedPen({ width, height, font }) {
    const { canvas } = this;
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    const pen = canvas.getContext("2d");
    pen.setTransform(across / width, 0, 0, down / height, 0, 0);
    pen.clearRect(0, 0, width, height);
    return Object.assign(pen, { font: `${font.size}px ${font.family}`, miterLimit: 2 });
  }

  drawTicks(pen, axis, axes, font) {
    const beside = axes[axis.anchor];
    const size = (axis.tickfont?.size ?? font.size) * (axis.type === "log" ? 1.25 : 1);
    pen.save();
    for (const { value, text } of ticksOf(axis, axis.length, axis.isAcross)) {
      const at = axis.pixelOf(value);
      pen.fillStyle = axis.gridcolor;
      const isOnEdge = at < axis.start + 1 || at > axis.start + axis.length - 1;
      if (axis.showgrid !== false && !isOnEdge) {
        if (axis.isAcross) pen.fillRect(Math.round(at - 0.5), beside.start, 1, beside.length);
        else pen.fillRect(beside.start, Math.round(at - 0.5), beside.length, 1);
      }
      pen.fillStyle = font.color;
      if (axis.isAcross) write(pen, text, at, beside.start + beside.length + size + 1 + size / 5, 0.5, { ...font, size });
      else write(pen, text, beside.start - 1 - size / 5, at + 0.35 * size, 1, { ...font, size });
    }
    pen.restore();
  }

  drawLineAndTitle(pen, { isAcross, start, length, linecolor, title }, beside, font) {
    const type = { ...font, ...title.font };
    const foot = beside.start + beside.length;
    pen.save();
    pen.fillStyle = linecolor;
    if (isAcross) pen.fillRect(start - 1, Math.round(foot), length + 1, 1);
    else pen.fillRect(beside.start - 1, start, 1, length);
    pen.fillStyle = font.color;
    if (isAcross) pen.translate(start + length / 2, foot + 1.5 * font.size + title.standoff + 0.75 * type.size);
    else pen.transform(0, -1, 1, 0, type.size, start + length / 2); // upright, at the edge: see pinTitles
    title.text.split("<br>").forEach((line, row) => write(pen, line, 0, 1.3 * row * type.size, 0.5, type));
    pen.restore();
  }

  drawTraces(pen, data, axes, font) {
    for (const trace of data.filter(({ visible }) => visible)) {
      pen.save();
      this.drawTrace(pen, trace, axes[trace.xaxis ?? "x"], axes[trace.yaxis ?? "y"], font);
      pen.restore();
    }
  }

  drawTrace(pen, trace, across, up, font) {
    const [xs, ys] = [trace.x.map(across.pixelOf), trace.y.map(up.pixelOf)];
    const isInside = (at, { start, length }) => at >= start - 0.01 && at <= start + length + 0.01;
    const shown = () => [...xs.keys()].filter((index) => isInside(xs[index], across) && isInside(ys[index], up));
    pen.globalAlpha = trace.opacity ?? 1;
    if (trace.cliponaxis !== false || trace.mode.includes("lines")) {
      pen.beginPath();
      pen.rect(across.start, up.start, across.length, up.length);
      pen.clip();
    }
    if (trace.mode.includes("lines")) this.drawLine(pen, trace, xs, ys);
    if (trace.mode.includes("markers")) for (const index of shown()) this.drawMarker(pen, trace.marker, xs[index], ys[index]);
    if (trace.mode.includes("text")) for (const index of shown()) this.drawText(pen, trace, index, xs[index], ys[index], font);
  }

  drawLine(pen, { line, fill, fillcolor }, xs, ys) {
    pen.beginPath();
    let isJoined = false;
    xs.forEach((x, index) => {
      const isPoint = Number.isFinite(x + ys[index]);
      if (isPoint) isJoined ? pen.lineTo(x, ys[index]) : pen.moveTo(x, ys[index]);
      isJoined = isPoint;
    });
    if (fill) Object.assign(pen, { fillStyle: fillcolor }).fill();
    if (!line.width) return;
    pen.setLineDash(DASHES[line.dash ?? "solid"].map((widths) => widths * Math.max(line.width, 3)));
    Object.assign(pen, { strokeStyle: line.color, lineWidth: line.width }).stroke();
  }

  drawMarker(pen, { symbol, size, color, line }, x, y) {
    const outline = new Path2D(MARKER_PATHS[symbol](size / 2));
    pen.translate(x, y);
    Object.assign(pen, { fillStyle: color, strokeStyle: line.color, lineWidth: line.width });
    pen.fill(outline);
    pen.stroke(outline);
    pen.translate(-x, -y);
  }

  drawText(pen, { text, textposition = "middle center", textfont }, index, x, y, font) {
    const { size, color, family } = { ...font, ...textfont };
    const [height, side] = textposition.split(" ");
    const textAlign = { left: "right", center: "center", right: "left" }[side];
    Object.assign(pen, { fillStyle: color, font: `${size}px ${family}`, textAlign });
    const baseline = y + size * { top: -0.25, middle: 0.25, bottom: 0.75 }[height];
    pen.fillText(plainText(Array.isArray(text) ? text[index] : text), x, baseline);
  }
}

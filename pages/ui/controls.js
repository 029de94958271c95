// Sliders, choices and buttons. Sliders report during a drag.

const SLIDER_STEPS = 1000;
const KEY_STEPS = { ArrowRight: 5, ArrowUp: 5, ArrowLeft: -5, ArrowDown: -5, PageUp: 50, PageDown: -50 };
const SWIPE_PX = 8; // a finger that moves less is tapping
const NEVER_US = 1e9; // as in the scenario
const THUMB_PX = 16;
const AFTER_TOUCH_MS = 400; // a tap is followed by imitation mouse events

// A logarithmic slider that starts at zero is linear below 1.
function scaleOf({ low, high, logarithmic, integer, sign = 1 }) {
  const offset = low === 0 ? 1 : 0;
  const warp = logarithmic ? (value) => Math.log(value + offset) : (value) => value;
  const unwarp = logarithmic ? (value) => Math.exp(value) - offset : (value) => value;
  const steps = integer ? high - low : SLIDER_STEPS;
  const decimals = Math.max(0, Math.ceil(-Math.log10((high - low) / SLIDER_STEPS)));
  return {
    steps,
    positionOf: (value) => (steps * (warp(value === null ? low : Math.max(sign * value, low)) - warp(low))) / (warp(high) - warp(low)),
    valueAt(position) {
      const value = unwarp(warp(low) + (position / steps) * (warp(high) - warp(low)));
      const rounded = Number(logarithmic ? value.toPrecision(3) : value.toFixed(integer ? 0 : decimals));
      return sign * Math.min(Math.max(rounded, low), high);
    },
  };
}

// A native slider jumps to a finger at once, before it is known whether that finger has come to scroll. So its own
// response to a touch is ignored, and it moves on a tap or a sideways swipe. Returns whether a touch is going on.
function followTouch(range, moveTo) {
  let start = null;
  let touchedUntil = 0;
  const follow = ({ clientX }) => {
    const { left, width } = range.getBoundingClientRect();
    moveTo(Math.round((range.max * (clientX - left - THUMB_PX / 2)) / (width - THUMB_PX)));
  };
  range.addEventListener("pointerdown", ({ pointerType, clientX, clientY }) => {
    start = pointerType === "mouse" ? null : { x: clientX, y: clientY, way: "" };
    touchedUntil = start ? Infinity : 0;
  });
  range.addEventListener("pointermove", (event) => {
    if (!start) return;
    const [across, down] = [Math.abs(event.clientX - start.x), Math.abs(event.clientY - start.y)];
    if (!start.way && Math.max(across, down) > SWIPE_PX) start.way = across > down ? "across" : "down";
    if (start.way === "across") follow(event);
  });
  for (const type of ["pointerup", "pointercancel"]) {
    range.addEventListener(type, (event) => {
      if (!start) return;
      if (type === "pointerup" && !start.way) follow(event);
      [start, touchedUntil] = [null, performance.now() + AFTER_TOUCH_MS];
    });
  }
  for (const type of ["touchmove", "touchend"]) {
    range.addEventListener(type, () => start || (touchedUntil = performance.now() + AFTER_TOUCH_MS), { passive: true });
  }
  return () => performance.now() < touchedUntil;
}

// A "?" that opens a few lines in place, which a finger or a keyboard can reach, unlike a tooltip.
function addExplanation(node, cueParent, { label, more }) {
  const cue = element("button", "cz-cue", cueParent, "?");
  const text = setRichText(element("small", "cz-more", node), more);
  const setOpen = (isOpen) => {
    text.hidden = !isOpen;
    cue.setAttribute("aria-expanded", isOpen);
  };
  element("span", "cz-spoken", cue, ` Explain ${label}`);
  cue.onclick = () => setOpen(text.hidden);
  cue.addEventListener("keydown", ({ key }) => key === "Escape" && setOpen(false));
  setOpen(false);
}

function addHeading(node, item) {
  const heading = element("div", "cz-heading", node);
  setRichText(element("span", "cz-label", heading), item.label);
  if (item.more) addExplanation(node, heading, item);
}

function numberText(value, unit) {
  if (value === null) return "none";
  return unit === "µs" && value === NEVER_US ? "∞" : String(Number(value.toPrecision(10)));
}

// Says where a value comes from. A click claims a value that is only assumed.
function addMark(node, { key, label }, outbox) {
  const button = element("button", "cz-mark", node);
  button.onclick = () => outbox.post({ confirm: key });
  return (mark) => {
    button.textContent = button.dataset.mark = mark;
    button.disabled = mark !== "assumed";
    button.title = button.disabled ? "" : "Click if this is your lab's value";
    button.ariaLabel = `${plainText(label)}: ${button.disabled ? mark || "follows from the others" : "assumed. Confirm it"}`;
  };
}

function followTyping(field, key, outbox) {
  field.oninput = () => (field.isBeingTyped = true);
  field.onblur = () => (field.isBeingTyped = false);
  field.onchange = () => {
    field.isBeingTyped = false;
    outbox.post({ [key]: field.value });
  };
  // Typing the value that was already there is no change to the browser, but it does confirm that value.
  field.onkeyup = (event) => event.key === "Enter" && field.isBeingTyped && field.onchange();
}

const BUILDERS = {
  slider(node, item, outbox) {
    const scale = scaleOf(item);
    const name = `${plainText(item.label).replaceAll("_", " ")}${item.unit ? ` (${item.unit})` : ""}`;
    const row = element("div", "cz-row", node);
    setRichText(element("span", "cz-label", row), item.label);
    const field = Object.assign(element("input", "", row), { type: "text", inputMode: "decimal", maxLength: 40 });
    field.setAttribute("aria-label", `${name}, exact value`);
    element("span", "cz-unit", row, item.unit === "relative" ? "rel." : item.unit);
    const range = Object.assign(element("input", "", node), { type: "range", min: 0, max: scale.steps });
    range.setAttribute("aria-label", name);
    let shownPosition;
    const show = (value) => {
      shownPosition = range.value;
      field.value = numberText(value, item.unit);
      range.setAttribute("aria-valuetext", `${field.value} ${item.unit}`.trim());
      range.style.setProperty("--filled", `${(100 * range.value) / scale.steps}%`);
    };
    const moveTo = (position) => {
      range.value = position;
      show(scale.valueAt(Number(range.value)));
      outbox.move(item.key, field.value);
    };
    const isTouched = followTouch(range, moveTo);
    range.oninput = () => (isTouched() ? (range.value = shownPosition) : moveTo(range.value));
    range.onpointerdown = () => {
      outbox.release();
      outbox.hold();
    };
    range.onkeydown = (event) => {
      if (!(event.key in KEY_STEPS)) return;
      outbox.hold();
      if (item.integer) return;
      event.preventDefault();
      moveTo(Number(range.value) + KEY_STEPS[event.key]);
    };
    range.addEventListener("keyup", ({ key }) => key in KEY_STEPS && outbox.release({ mayGoOn: true }));
    followTyping(field, item.key, outbox);
    return ({ value }) => {
      if (field.isBeingTyped) return;
      if (scale.valueAt(Number(range.value)) !== value) range.value = Math.round(scale.positionOf(value));
      show(value);
    };
  },

  field(node, item, outbox) {
    addHeading(node, item);
    const field = Object.assign(element("input", "", node), { type: "text", maxLength: 40 });
    field.setAttribute("aria-label", `${item.label.replaceAll("_", " ")}${item.unit ? ` (${item.unit})` : ""}`);
    element("span", "cz-unit", node, item.unit === "relative" ? "rel." : item.unit);
    followTyping(field, item.key, outbox);
    return ({ value }) => field.isBeingTyped || (field.value = numberText(value, item.unit));
  },

  choice(node, item, outbox) {
    addHeading(node, item);
    const group = element("div", "cz-choices", node);
    group.setAttribute("role", "group");
    group.setAttribute("aria-label", item.label);
    const buttons = item.options.map(([value, text]) => {
      const button = setRichText(element("button", "", group), text);
      button.onclick = () => outbox.post({ [item.key]: value });
      return button;
    });
    return ({ value }) => buttons.forEach((button, at) => button.setAttribute("aria-pressed", item.options[at][0] === value));
  },

  menu(node, item, outbox) {
    addHeading(node, item);
    const menu = element("select", "", node);
    menu.setAttribute("aria-label", item.label);
    for (const [value, text] of item.options) Object.assign(element("option", "", menu, text), { value, disabled: !value });
    menu.onchange = () => outbox.post({ [item.key]: menu.value });
    return ({ value }) => (menu.value = value);
  },

  button(node, item, outbox) {
    const button = element("button", "", node, item.label);
    button.onclick = () => outbox.post({ [item.key]: "pressed" });
    return ({ value }) => button.setAttribute("aria-disabled", !value); // `disabled` would drop the focus
  },

  explanation(node, item) {
    addExplanation(node, node, item);
    return () => {};
  },

  message: () => () => {},
};

const shapeOf = ({ value, mark, ...shape }) => JSON.stringify(shape);
const focusableIn = (node) => [...node.querySelectorAll("button, input, select, summary")];

function buildItem(item, outbox) {
  const node = element("div", `cz-item cz-${item.kind}`);
  node.dataset.key = item.key;
  const showValue = BUILDERS[item.kind](node, item, outbox);
  const showMark = "mark" in item ? addMark(node, item, outbox) : () => {};
  if (item.help) setRichText(element("small", "", node), item.help);
  const error = element("small", "bad", node);
  error.setAttribute("role", "alert");
  const update = (latest, errors) => {
    showValue(latest);
    showMark(latest.mark);
    error.textContent = errors[item.key] ?? "";
  };
  return Object.assign(node, { shape: shapeOf(item), update });
}

function buildGroup({ title, open }) {
  const node = Object.assign(element(title ? "details" : "div", "cz-group"), { shape: title, open });
  if (title) element("summary", "", node, title);
  return Object.assign(node, { body: element("div", "cz-items", node) });
}

// Children that are still wanted stay where they are, so a slider is never replaced under a finger.
function syncChildren(parent, shapes, build) {
  for (const child of [...parent.children]) if (!shapes.includes(child.shape)) child.remove();
  shapes.forEach((shape, at) => {
    if (parent.children[at]?.shape !== shape) parent.insertBefore(build(at), parent.children[at] ?? null);
  });
  while (parent.children.length > shapes.length) parent.lastChild.remove();
}

function draw(root, { groups, errors }) {
  const focused = focusableIn(root).indexOf(document.activeElement);
  syncChildren(root, groups.map(({ title }) => title), (at) => buildGroup(groups[at]));
  groups.forEach(({ items }, index) => {
    const { body } = root.children[index];
    syncChildren(body, items.map(shapeOf), (at) => buildItem(items[at], root.outbox));
    [...body.children].forEach((node, at) => {
      // The server's values are stale while newer ones are on their way.
      if (!node.hasValue || root.outbox.isIdle) node.update(items[at], errors);
      node.hasValue = true;
    });
  });
  if (focused >= 0 && !root.contains(document.activeElement)) {
    const present = focusableIn(root);
    (present[focused] ?? present.at(-1))?.focus({ preventScroll: true });
  }
}

function pressByShortcut(root, event) {
  const { target } = event;
  const isTyping = target.matches?.(".cz-item input") ? target.isBeingTyped : target.matches?.("input, textarea");
  if (!(event.ctrlKey || event.metaKey) || event.altKey || isTyping) return;
  const action = { z: event.shiftKey ? "redo" : "undo", y: event.ctrlKey && "redo" }[event.key.toLowerCase()];
  const button = action && root.querySelector(`[data-key="${action}"] button`);
  if (!button) return;
  event.preventDefault();
  button.click();
}

function listenWhileShown(root, type, act) {
  const listener = (event) => (root.isConnected ? act(event) : window.removeEventListener(type, listener));
  window.addEventListener(type, listener);
}

export default function ({ data: [data], parentElement, setStateValue }) {
  const root = themedRoot(parentElement, "cz-controls");
  if (!root.outbox) {
    root.outbox = new Outbox(root);
    listenWhileShown(root, "cztqd-edit", ({ detail }) => root.outbox.post(detail)); // a click on an experiment
    listenWhileShown(root, "keydown", (event) => pressByShortcut(root, event));
    for (const type of ["pointerup", "pointercancel", "blur"]) listenWhileShown(root, type, () => root.outbox.release());
  }
  const { outbox } = root;
  outbox.send = whileOnPage(data.place, (message) => setStateValue("edit", message));
  outbox.acknowledge(data.acknowledged);
  if (!data.groups) {
    if (!root.children.length && outbox.isIdle) outbox.rest(); // the page was left in mid-drag
    return;
  }
  root.classList.toggle("panel", data.panel);
  draw(root, data);
  root.marks = data.marks;
  window.dispatchEvent(new Event("cztqd-marks"));
}

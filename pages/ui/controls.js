// Sliders, choices and buttons. Sliders report during a drag, as fast as the server answers and no faster.

const SLIDER_STEPS = 1000;
const KEY_STEPS = { ArrowRight: 5, ArrowUp: 5, ArrowLeft: -5, ArrowDown: -5, PageUp: 50, PageDown: -50 };
const ANSWER_TIMEOUT_MS = 3000;
const SETTLE_MS = 250;

// A logarithmic slider that starts at zero is linear below 1.
function scaleOf({ low, high, logarithmic, integer }) {
  const offset = low === 0 ? 1 : 0;
  const warp = logarithmic ? (value) => Math.log(value + offset) : (value) => value;
  const unwarp = logarithmic ? (value) => Math.exp(value) - offset : (value) => value;
  const steps = integer ? high - low : SLIDER_STEPS;
  const decimals = Math.max(0, Math.ceil(-Math.log10((high - low) / SLIDER_STEPS)));
  return {
    steps,
    positionOf: (value) => (steps * (warp(Math.max(value, low)) - warp(low))) / (warp(high) - warp(low)),
    valueAt(position) {
      const value = unwarp(warp(low) + (position / steps) * (warp(high) - warp(low)));
      const rounded = Number(logarithmic ? value.toPrecision(3) : value.toFixed(integer ? 0 : decimals));
      return Math.min(Math.max(rounded, low), high);
    },
  };
}

// The server applies edits in order, so a key that is set again moves to the end.
function merged(earlier, later) {
  return { ...Object.fromEntries(Object.entries(earlier).filter(([key]) => !(key in later))), ...later };
}

// An unanswered message is sent again, so every edit must be safe to apply twice.
class Outbox {
  constructor() {
    Object.assign(this, { sender: Math.random().toString(36).slice(2), count: 0, unsent: {}, inFlight: null });
  }

  get isIdle() {
    return !this.inFlight && !Object.keys(this.unsent).length;
  }

  get isSettled() {
    return this.isIdle && !this.isMoving;
  }

  // While a slider moves the server leaves the address bar alone; one last message says that it has stopped.
  post(values, { isMoving = false } = {}) {
    Object.assign(this, { unsent: merged(this.unsent, values), isMoving, isDue: true });
    clearTimeout(this.settling);
    if (isMoving) this.settling = setTimeout(() => this.post({}), SETTLE_MS);
    this.flush();
  }

  flush() {
    if (this.inFlight || !this.isDue) return;
    this.inFlight = { id: `${this.sender}-${++this.count}`, values: this.unsent, moving: this.isMoving };
    Object.assign(this, { unsent: {}, isDue: false });
    this.timeout = setTimeout(() => {
      Object.assign(this, { unsent: merged(this.inFlight.values, this.unsent), inFlight: null, isDue: true });
      if (this.root.isConnected) this.flush();
    }, ANSWER_TIMEOUT_MS);
    this.send(this.inFlight);
  }

  acknowledge(id) {
    if (this.inFlight?.id !== id) return;
    clearTimeout(this.timeout);
    this.inFlight = null;
    this.flush();
  }
}

const BUILDERS = {
  slider(node, item, outbox) {
    const scale = scaleOf(item);
    const name = `${item.label.replaceAll("_", " ")}${item.unit ? ` (${item.unit})` : ""}`;
    const row = element("div", "cz-row", node);
    setRichText(element("span", "cz-label", row), item.label);
    const field = Object.assign(element("input", "", row), { type: "text", inputMode: "decimal", maxLength: 40 });
    field.setAttribute("aria-label", `${name}, exact value`);
    element("span", "cz-unit", row, item.unit === "relative" ? "rel." : item.unit);
    const range = Object.assign(element("input", "", node), { type: "range", min: 0, max: scale.steps });
    range.setAttribute("aria-label", name);
    const show = (value) => {
      field.value = String(Number(value.toPrecision(10)));
      range.setAttribute("aria-valuetext", `${field.value} ${item.unit}`.trim());
      range.style.setProperty("--filled", `${(100 * range.value) / scale.steps}%`);
    };
    range.oninput = () => {
      show(scale.valueAt(Number(range.value)));
      outbox.post({ [item.key]: field.value }, { isMoving: true });
    };
    range.onkeydown = (event) => {
      if (!(event.key in KEY_STEPS) || item.integer) return;
      event.preventDefault();
      range.value = Number(range.value) + KEY_STEPS[event.key];
      range.oninput();
    };
    field.oninput = () => (field.isBeingTyped = true);
    field.onblur = () => (field.isBeingTyped = false);
    field.onchange = () => {
      field.isBeingTyped = false;
      outbox.post({ [item.key]: field.value });
    };
    return ({ value }) => {
      if (field.isBeingTyped) return;
      if (scale.valueAt(Number(range.value)) !== value) range.value = Math.round(scale.positionOf(value));
      show(value);
    };
  },

  choice(node, item, outbox) {
    setRichText(element("span", "cz-label", node), item.label);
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
    setRichText(element("span", "cz-label", node), item.label);
    const menu = element("select", "", node);
    menu.setAttribute("aria-label", item.label);
    for (const [value, text] of item.options) Object.assign(element("option", "", menu, text), { value, disabled: !value });
    menu.onchange = () => outbox.post({ [item.key]: menu.value });
    return ({ value }) => (menu.value = value);
  },

  button(node, item, outbox) {
    element("button", "", node, item.label).onclick = () => outbox.post({ [item.key]: "pressed" });
    return () => {};
  },
};

function buildItem(parent, item, outbox) {
  const node = element("div", `cz-item cz-${item.kind}`, parent);
  node.dataset.key = item.key;
  const showValue = BUILDERS[item.kind](node, item, outbox);
  if (item.help) setRichText(element("small", "", node), item.help);
  const error = element("small", "bad", node);
  error.setAttribute("role", "alert");
  return (latest, errors) => {
    showValue(latest);
    error.textContent = errors[item.key] ?? "";
  };
}

// Only a change of the set of controls rebuilds a group, so a slider is never replaced under a finger.
function syncGroup(root, group, index, outbox) {
  let node = root.children[index];
  if (node?.groupTitle !== group.title) {
    const fresh = Object.assign(element(group.title ? "details" : "div", "cz-group"), { groupTitle: group.title, open: group.open });
    if (group.title) element("summary", "", fresh, group.title);
    fresh.body = element("div", "cz-items", fresh);
    node ? node.replaceWith(fresh) : root.append(fresh);
    node = fresh;
  }
  const signature = JSON.stringify(group.items.map(({ value, ...shape }) => shape));
  const isNew = node.signature !== signature;
  if (isNew) {
    node.body.replaceChildren();
    Object.assign(node, { signature, updaters: group.items.map((item) => buildItem(node.body, item, outbox)) });
  }
  return { node, isNew };
}

export default function ({ data, parentElement, setStateValue }) {
  const root = themedRoot(parentElement, "cz-controls");
  root.classList.toggle("panel", data.panel);
  if (!root.outbox) {
    root.outbox = Object.assign(new Outbox(), { root });
    const onEdit = ({ detail }) => (root.isConnected ? root.outbox.post(detail) : window.removeEventListener("cztqd-edit", onEdit));
    window.addEventListener("cztqd-edit", onEdit); // a click on a chart
  }
  const { outbox } = root;
  outbox.send = whileOnPage(data.place, (message) => setStateValue("edit", message));
  outbox.acknowledge(data.acknowledged);

  data.groups.forEach((group, index) => {
    const { node, isNew } = syncGroup(root, group, index, outbox);
    // The server's values are stale while newer ones are on their way.
    if (isNew || outbox.isIdle) node.updaters.forEach((update, at) => update(group.items[at], data.errors));
  });
  while (root.children.length > data.groups.length) root.lastChild.remove();
}

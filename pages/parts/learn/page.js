// What Learn does in the browser: it stores the progress, ticks the tabs, shows the meaning of a term, and keeps the
// feedback on an answer in view.

const STORAGE_KEY = "cztqd-learn";
const TABS = '.st-key-lesson [role="radio"]';
const QUESTION = '[class*="st-key-question-"]';
const MEANING_WIDTH_PX = 360;

// Storage may be forbidden, full or damaged. The progress then lasts as long as the session.
function storedEntries() {
  try {
    const entries = JSON.parse(localStorage.getItem(STORAGE_KEY));
    return entries?.constructor === Object ? entries : {};
  } catch {
    return {};
  }
}

// Only what has changed is written, so that two windows do not undo each other's work.
function store({ entries, fresh_starts: freshStarts }) {
  const before = window.cztqdProgress ?? { entries: {}, freshStarts: 0 };
  const isFresh = freshStarts > before.freshStarts;
  const changed = Object.entries(entries).filter(([name, text]) => before.entries[name] !== text);
  window.cztqdProgress = { entries, freshStarts };
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(isFresh ? entries : { ...storedEntries(), ...Object.fromEntries(changed) }));
  } catch {}
}

function markTabs(root, { ticks, tab }) {
  const tabs = document.querySelectorAll(TABS);
  cancelAnimationFrame(root.retry);
  if (!tabs.length) return void (root.retry = requestAnimationFrame(() => root.isConnected && markTabs(root, { ticks, tab })));
  tabs.forEach((each, at) => each.toggleAttribute("data-solved", ticks[at]));
  if (root.tab === tab) return;
  root.tab = tab;
  root.meaning.hidePopover();
  tabs[tab].scrollIntoView({ block: "nearest", inline: "center" });
  document.querySelector('[data-testid="stMain"]').scrollTo(0, 0); // Next is at the bottom too
}

function showMeaning(box, term) {
  setRichText(box, term.dataset.meaning).showPopover();
  const { left, top, bottom } = term.getBoundingClientRect();
  const width = Math.min(Math.max(MEANING_WIDTH_PX, innerWidth / 4), innerWidth - 16);
  Object.assign(box.style, { width: `${width}px`, left: `${Math.min(left, innerWidth - width - 8)}px` });
  box.style.top = `${bottom + box.offsetHeight + 8 < innerHeight ? bottom + 4 : top - box.offsetHeight - 4}px`;
}

function explainTerms(root) {
  const box = Object.assign(element("p", "cz-help cz-meaning", root), { popover: "manual", role: "status" });
  let explained = null;
  const follow = (event) => {
    if (!root.isConnected) return window.removeEventListener(event.type, follow, true);
    if (box.contains(event.target)) return;
    const isPress = event.type === "click" || event.key === "Enter" || event.key === " ";
    const term = isPress && event.target.closest?.(".cz-term");
    explained = term && term !== explained ? term : null;
    if (term) event.preventDefault();
    explained ? showMeaning(box, explained) : box.hidePopover();
  };
  for (const type of ["click", "keydown", "wheel", "touchmove"]) window.addEventListener(type, follow, true);
  return box;
}

// The feedback comes from the server a moment after the answer, and makes the question's box grow, often past the
// bottom of the window. So the box is followed from the answer until the student does something else.
function followFeedback(root) {
  const observer = new ResizeObserver(([{ target }]) => target.scrollIntoView({ block: "nearest" }));
  const follow = (event) => {
    observer.disconnect();
    if (!root.isConnected) return window.removeEventListener(event.type, follow, true);
    const isAnswer = event.type === "click" ? event.target.closest?.("button") : event.key === "Enter";
    const box = isAnswer && event.target.closest?.(QUESTION);
    if (box) observer.observe(box);
  };
  for (const type of ["click", "keydown", "wheel", "touchmove"]) window.addEventListener(type, follow, true);
  return observer;
}

export default function ({ data: [data], parentElement, setTriggerValue }) {
  const root = themedRoot(parentElement, "cz-learn");
  root.meaning ??= explainTerms(root);
  root.feedback ??= followFeedback(root);
  const stored = storedEntries();
  const hasNews = Object.keys(stored).some((name) => !(name in data.entries));
  if (!data.is_restored && hasNews) whileOnPage(data.place, setTriggerValue)("copy", JSON.stringify(stored));
  store(data);
  markTabs(root, data);
}

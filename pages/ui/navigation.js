// Leaving a page in good order. Streamlit drops an edit that is still on its way when the page changes; and if the old
// page asks for a rerun before the new one has arrived, it clears the new one and leaves the screen blank.

const PAGE_LINK = '[data-testid="stPageLink-NavLink"]';
const IDLE_APP = '[data-test-script-state="notRunning"][data-test-connection-state="CONNECTED"]';
const SECTION_TAB = '[data-testid="stButtonGroup"] button';
const HELD = `${PAGE_LINK}, ${SECTION_TAB}`;
const TICK_MS = 20;
const BLANK_CHECK_MS = 700;
const LONGEST_HOLD_MS = 5000;
const LONGEST_SILENCE_MS = 10000; // a page that was not left after all must work again

const lastSegment = (url) => url.split("?")[0].split("/").pop();
const pause = (waitMs) => new Promise((resolve) => setTimeout(resolve, waitMs));

// Streamlit's ⋮ menu stands outside what scrolls, and would float over the charts.
function carryMenuAlong({ target }) {
  if (target.dataset?.testid !== "stMain") return;
  document.querySelector("[data-testid=stHeader]")?.style.setProperty("translate", `0 ${-target.scrollTop}px`);
}

class Departures {
  constructor(pages) {
    Object.assign(this, { pages, destination: "", silentUntil: 0, heldClick: null, isReplaying: false });
    window.addEventListener("scroll", carryMenuAlong, { capture: true, passive: true });
    window.addEventListener("click", (event) => this.holdClick(event), { capture: true });
    window.addEventListener("popstate", (event) => this.holdHistoryStep(event), { capture: true });
    setInterval(() => this.restoreIfBlank(), BLANK_CHECK_MS);

    // A page's address first lacks the scenario. Kept as an entry of its own, that would make Back seem to do nothing.
    // So would a second entry for the same address, which a page writes whenever it runs from the top.
    const push = history.pushState.bind(history);
    history.pushState = (state, title, url) => {
      const next = new URL(url, location);
      const sorted = (search) => [...new URLSearchParams(search)].sort().join();
      const addsNothing = !location.search.includes("format=") || sorted(next.search) === sorted(location.search);
      addsNothing && next.pathname === location.pathname ? history.replaceState(state, title, url) : push(state, title, url);
    };
  }

  isLeaving(page) {
    return performance.now() < this.silentUntil && page !== this.destination;
  }

  async holdClick(event) {
    const target = event.target.closest?.(HELD);
    if (!target || this.isReplaying) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    this.heldClick = event;
    const deadline = performance.now() + LONGEST_HOLD_MS;
    const hasEdits = () => [...document.querySelectorAll(".cz-controls")].some((root) => !root.outbox.isSettled);
    while (hasEdits() && performance.now() < deadline) await pause(TICK_MS);
    if (this.heldClick !== event) return;
    // The target may be redrawn meanwhile, and a click on a detached link would reload the page and end the session.
    const findAgain = () => [...document.querySelectorAll(HELD)].find((each) => each.textContent === target.textContent);
    const present = () => (target.isConnected ? target : findAgain());
    if (present()?.matches(PAGE_LINK)) this.leaveFor(target.getAttribute("href"));
    await this.replay(() => present()?.click());
  }

  async holdHistoryStep(event) {
    if (this.isReplaying) return;
    event.stopImmediatePropagation();
    this.heldClick = null;
    this.leaveFor(location.pathname);
    await this.openAddress();
  }

  // Streamlit's own widgets cannot be silenced, so a click on one of them can still blank the page.
  restoreIfBlank() {
    const wasBlank = this.isBlank;
    this.isBlank = Boolean(document.querySelector(IDLE_APP)) && !document.querySelector(".cz-brand");
    if (wasBlank && this.isBlank) this.openAddress();
  }

  async openAddress() {
    this.isBlank = false;
    await this.replay(() => window.dispatchEvent(new PopStateEvent("popstate")));
  }

  leaveFor(url) {
    this.destination = this.pages.includes(lastSegment(url)) ? lastSegment(url) : "";
    this.silentUntil = performance.now() + LONGEST_SILENCE_MS;
  }

  async replay(act) {
    await pause(TICK_MS); // Streamlit sends from a timer of its own, so what it has been given goes first
    this.isReplaying = true;
    act();
    this.isReplaying = false;
  }
}

// Wraps a function that messages the server so that it does nothing once the component's page is being left.
function whileOnPage({ page, pages }, send) {
  const departures = (window.cztqdDepartures ??= new Departures(pages));
  return (...message) => departures.isLeaving(page) || send(...message);
}

// The Explorer's introduction. It is drawn once, outside the fragment, so that a slider step does not carry it.

function atomPicture(x) {
  return `<g transform="translate(${x})">
    <rect class="atom" x="1" y="1" width="52" height="58" rx="15"/>
    <path class="level" d="M8 13h20M8 38h20M8 50h20"/>
    <path class="laser" d="M18 36V16m-4 5l4-5l4 5"/>
    <text x="31" y="17">|r⟩</text><text x="31" y="40">|1⟩</text><text x="31" y="53">|0⟩</text>
  </g>`;
}

const PICTURE = `<svg viewBox="0 0 134 60" role="img"
  aria-label="Two atoms with levels 0, 1 and r. A laser drives 1 to the Rydberg level r, where the atoms interact with the blockade B.">
  ${atomPicture(0)}${atomPicture(80)}
  <path class="blockade" d="M56 13h22m-18-4l-4 4l4 4m14-8l4 4l-4 4"/><text class="blockade" x="67" y="31">B</text>
</svg>`;

// Following the address would start a new session, so the header's own link is clicked.
function addLearnLink(parent) {
  const inHeader = () => document.querySelector('[data-testid="stPageLink-NavLink"][href$="learn"]');
  const link = Object.assign(element("a", "", parent, "See how it works"), { href: "learn" });
  link.onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || !inHeader()) return;
    event.preventDefault();
    inHeader().click();
  };
}

function addExperiment(parent, { name, title, lookAt }) {
  const button = element("button", "", parent);
  button.dataset.experiment = name;
  element("b", "", button, title);
  element("span", "", button, lookAt);
  button.onclick = () => window.dispatchEvent(new CustomEvent("cztqd-edit", { detail: { experiment: name } }));
}

export default function ({ data: [data], parentElement }) {
  const root = themedRoot(parentElement, "cz-introduction");
  if (!root.children.length) {
    root.innerHTML = PICTURE;
    addLearnLink(element("p", "", root, `${data.sentence} `));
    const experiments = element("div", "cz-experiments", root);
    element("span", "", experiments, "Try");
    data.experiments.forEach((experiment) => addExperiment(experiments, experiment));
  }
  const markPresent = () => {
    const present = document.querySelector(".cz-controls.panel")?.marks?.experiment;
    for (const button of root.querySelectorAll("button")) button.setAttribute("aria-pressed", button.dataset.experiment === present);
  };
  markPresent();
  window.addEventListener("cztqd-marks", markPresent);
  return () => window.removeEventListener("cztqd-marks", markPresent);
}

// Elements and text, for the charts and the controls alike.

function element(tag, className, parent, text) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  if (text !== undefined) node.textContent = text;
  if (parent) parent.appendChild(node);
  return node;
}

// Shows T_min and <sub>…</sub> as subscripts. Everything else stays text.
function setRichText(node, text) {
  if (node.shownText === text) return node;
  node.shownText = text;
  const marked = text.replace(/(^|[^A-Za-z_.])([A-ZΩΔφτγθξ]\u0303?)_([A-Za-z0-9+]+)/g, "$1$2<sub>$3</sub>");
  const parts = marked.split(/<\/?sub>/);
  node.replaceChildren(...parts.map((part, index) => (index % 2 ? element("sub", "", null, part) : part)));
  return node;
}

const plainText = (text) => String(text ?? "").replace(/<sub>/g, "_").replace(/<br>/g, " ").replace(/<\/?\w+>/g, "");

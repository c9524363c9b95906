// Bring the page in line with new HTML, but keep the elements that stay. So the focus, the scrolling and a
// half-typed value outlive each answer of the server.

/** Fields that hold something which has not been sent. */
export const unsent = new WeakSet();

/** The HTML is the server's, in which a plan's text is already escaped. */
export function morph(target, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  morphChildren(target, template.content);
}

const idOf = (node) => node.getAttribute?.("id") ?? "";
const alike = (one, other) => one.nodeName === other.nodeName && idOf(one) === idOf(other);

function morphChildren(target, source) {
  let next = target.firstChild;
  for (const wanted of [...source.childNodes]) {
    const found = counterpart(wanted, next);
    if (!found) {
      target.insertBefore(wanted, next);
      continue;
    }
    while (next !== found) next = dropped(next);
    next = found.nextSibling;
    morphNode(found, wanted);
  }
  while (next) next = dropped(next);
}

/** The nodes that are passed over get dropped, so only a node with an id may pass over another that has one. */
function counterpart(wanted, first) {
  for (let node = first; node; node = node.nextSibling) {
    if (alike(node, wanted)) return node;
    if (!idOf(wanted) && (idOf(node) || wanted.nodeType !== Node.ELEMENT_NODE)) return null;
  }
  return null;
}

function dropped(node) {
  const following = node.nextSibling;
  node.remove();
  return following;
}

function morphNode(node, wanted) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.data !== wanted.data) node.data = wanted.data;
    return;
  }
  if (node.hasAttribute("data-keep")) return;
  const { value, checked } = wanted;
  // The browser and the tabs' script own these.
  const own = node.matches("details") ? ["open"] : node.matches("[role^=tab]") ? ["hidden", "tabindex", "aria-selected"] : [];
  for (const { name } of [...node.attributes]) if (!wanted.hasAttribute(name) && !own.includes(name)) node.removeAttribute(name);
  for (const each of wanted.attributes) if (node.getAttribute(each.name) !== each.value) node.setAttribute(each.name, each.value);
  morphChildren(node, wanted);
  if (node.matches("input:not([type=file]), select") && !unsent.has(node)) {
    if (node.value !== value) node.value = value;
    if (node.matches("input")) node.checked = checked;
  }
}

// Redraws by changing the elements that are there, so that focus, hover, typing, selection and scrolling outlast it.
const HANDLERS = ["onclick", "onfocus", "oninput", "onchange", "onsubmit"];
/** Set on a button while its action runs, which no redraw knows of. */
const BUSY = "aria-disabled";

/** Nodes of one identity take each other's places in their order. */
const identity = (node) => JSON.stringify([node.nodeName, node.key, node.classList?.[0]]);

function update(node, model) {
  if (node.nodeType === Node.TEXT_NODE) {
    if (node.data !== model.data) node.data = model.data;
    return node;
  }
  node.getAttributeNames().forEach((name) => name === BUSY || model.hasAttribute(name) || node.removeAttribute(name));
  for (const { name, value } of model.attributes) {
    if (node.getAttribute(name) === value) continue;
    // The page's content security policy allows a style only through its object.
    if (name === "style") node.style.cssText = value;
    else node.setAttribute(name, value);
  }
  HANDLERS.forEach((name) => (node[name] = model[name]));
  patch(node, [...model.childNodes]);
  return node;
}

/** Puts the nodes in this order at the start of their parent, and leaves alone each that is in its place. */
export function arrange(parent, nodes) {
  const focused = document.activeElement;
  let place = parent.firstChild;
  for (const node of nodes) {
    if (node === place) place = place.nextSibling;
    else parent.insertBefore(node, place);
  }
  if (focused !== document.activeElement) focused.focus({ preventScroll: true });
}

/** Makes the parent's children look like the models. */
export function patch(parent, models) {
  const spare = Map.groupBy(parent.childNodes, identity);
  const nodes = models.map((model) => {
    const known = spare.get(identity(model))?.shift();
    return known ? update(known, model) : model;
  });
  spare.forEach((left) => left.forEach((node) => node.remove()));
  arrange(parent, nodes);
}

// Brings a part of the page up to date without replacing the field that is being typed in.

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no ${id}.`);
  return found;
}

/**
 * @param {Element} target
 * @param {string} html From the server's templates, which escape all text.
 */
export function show(target, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  morphChildren(target, template.content);
}

/** @param {Node} node */
function identity(node) {
  return node instanceof Element ? `${node.nodeName}#${node.id}` : node.nodeName;
}

/**
 * A node that stays is never moved, since it would lose the focus.
 * @param {Element} old
 * @param {Node} fresh
 */
function morphChildren(old, fresh) {
  let next = old.firstChild;
  for (const child of [...fresh.childNodes]) {
    const hasId = child instanceof Element && child.id !== "";
    let match = next;
    while (hasId && match && identity(match) !== identity(child)) match = match.nextSibling;
    if (!match || identity(match) !== identity(child) || child instanceof SVGElement) {
      old.insertBefore(child, next);
      continue;
    }
    while (next && next !== match) next = removed(next);
    next = match.nextSibling;
    if (match instanceof Element && child instanceof Element) morph(match, child);
    else match.nodeValue = child.nodeValue;
  }
  while (next) next = removed(next);
}

/**
 * @param {ChildNode} node
 * @returns {ChildNode | null} The one after it.
 */
function removed(node) {
  const after = node.nextSibling;
  node.remove();
  return after;
}

/**
 * @param {Element} old
 * @param {Element} fresh
 */
function morph(old, fresh) {
  if (old.hasAttribute("data-own")) return;
  const value = isControl(fresh) ? fresh.value : "";
  const isInUse = old.matches(":focus, :active, .unbound, [type=file]");
  const typed = isControl(old) ? old.value : "";
  for (const { name } of [...old.attributes]) {
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  morphChildren(old, fresh);
  const wanted = isInUse && !overwritesTyping.now ? typed : value;
  if (isControl(old) && old.type !== "file" && old.value !== wanted) old.value = wanted;
}

/** Set after an undo or a paste, which change the very field that has the focus. */
export const overwritesTyping = { now: false };

/**
 * @param {unknown} node
 * @returns {node is HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement}
 */
export function isControl(node) {
  return node instanceof HTMLInputElement || node instanceof HTMLSelectElement || node instanceof HTMLTextAreaElement;
}

// Builds elements, and updates a page in place. Text only ever becomes a text node.

const isProperty = name => name.startsWith('on') || name === 'spec';
const properties = new WeakMap();

export const h = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const isShown = value => value !== false && value !== null && value !== undefined;

function fill(element, attributes, children) {
  const own = {};
  for (const [name, value] of Object.entries(attributes).filter(([, value]) => isShown(value))) {
    if (isProperty(name)) element[name] = own[name] = value;
    else element.setAttribute(name, value === true ? '' : value);
  }
  properties.set(element, own);
  element.append(...children.flat(Infinity).filter(isShown));
  return element;
}

/** Gives an element these children, keeping the nodes that it has, and so the focus, the selection and what is half typed. */
export function update(element, ...children) {
  const wanted = [...h('div', {}, children).childNodes];
  wanted.forEach((next, i) => {
    const node = element.childNodes[i];
    if (!node) element.append(next);
    else if (node.nodeName !== next.nodeName) node.replaceWith(next);
    else if (node.nodeType !== Node.TEXT_NODE) copy(next, node);
    else if (node.data !== next.data) node.data = next.data;
  });
  while (element.childNodes.length > wanted.length) element.lastChild.remove();
}

function copy(next, node) {
  for (const name of node.getAttributeNames().filter(name => !next.hasAttribute(name))) node.removeAttribute(name);
  for (const { name, value } of next.attributes) if (node.getAttribute(name) !== value) node.setAttribute(name, value);

  const own = properties.get(next);
  for (const name of Object.keys({ ...properties.get(node), ...own })) node[name] = own[name] ?? null;
  properties.set(node, own);

  // A chart draws its own children.
  if (!own.spec) update(node, [...next.childNodes]);
}

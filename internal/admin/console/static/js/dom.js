// Building and finding elements. Text only ever goes in as text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
export function find(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return element;
}

/** @param {string} id */
export const part = (id) => find(id, HTMLElement);

/** @param {string} id */
export const input = (id) => find(id, HTMLInputElement);

/**
 * Leaves equal text alone, so that a selection in it lasts.
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @param {Record<string, string>} texts by element ID */
export function fill(texts) {
  for (const [id, text] of Object.entries(texts)) setText(part(id), text);
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
export function onClick(id, action) {
  part(id).addEventListener("click", () => action());
}

/**
 * @param {string} id of a form
 * @param {(field: (name: string) => string) => unknown} action
 */
export function onSubmit(id, action) {
  const form = find(id, HTMLFormElement);
  form.addEventListener("submit", (event) => {
    if (form.method !== "dialog") event.preventDefault();
    const data = new FormData(form);
    action((name) => String(data.get(name) ?? "").trim());
  });
}

/** @param {HTMLInputElement} field */
export function edit(field) {
  field.focus();
  field.select();
}

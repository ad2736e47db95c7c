// Create an element. A string among the children becomes text, and is never parsed as markup.
export function element(tag, attributes = {}, ...children) {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, value);
  created.append(...children);
  return created;
}

// Leaving the page would lose the reader's edits.
export function linkInNewTab(href, text) {
  return element("a", { href, target: "_blank" }, text);
}

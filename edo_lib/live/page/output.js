// The output of a cell. A reader's code decides what arrives, so it is only ever text or an image.
import { element, linkInNewTab } from "./elements.js";

const TEXT_KINDS = ["text", "warning", "error"];

export class Output {
  element = element("div", { class: "edo-live-output", role: "log", "aria-label": "Output" });
  #installingUrl;

  constructor(installingUrl) {
    this.#installingUrl = installingUrl;
  }

  clear() {
    this.element.replaceChildren();
  }

  add({ kind, text, svg }) {
    if (kind === "picture") this.#addPicture(svg, text);
    if (kind === "installing") this.#addLinkToInstalling();
    if (TEXT_KINDS.includes(kind)) this.#addText(kind, text);
  }

  #addText(kind, text) {
    const last = this.element.lastElementChild;
    if (last?.dataset.kind === kind) last.firstChild.appendData(text);
    else this.element.append(element("pre", { "data-kind": kind }, String(text)));
  }

  // Within an image, SVG code can run no script and load no file.
  #addPicture(svg, alt) {
    const src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
    this.element.append(element("img", { src, alt }));
  }

  #addLinkToInstalling() {
    const limit = "Besides edo_lib, this page has only NumPy, networkx and the standard library. ";
    const note = element("p", {}, limit);
    if (this.#installingUrl) {
      note.append("For the rest, see ", linkInNewTab(this.#installingUrl, "Installing"), ".");
    }
    this.element.append(note);
  }
}

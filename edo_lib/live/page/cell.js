// One live cell: the editor that replaces a listing, its buttons, its status and its output.
import { Editor } from "./editor.js";
import { element } from "./elements.js";
import { Output } from "./output.js";
import { StoppedError } from "./python.js";

const FROM_LINK = "This code came from a link, and is not the book's. Read it before you run it.";

export class Cell {
  #container;
  #python;
  #editor;
  #output;
  #listing;
  #bookListing;
  #bookCode;
  #codeOfOutput; // the code that made the output, or undefined if the cell has not run
  #codeFromLink;
  #currentRun; // a promise, while the cell is running or waiting
  #runButton;
  #stopButton;
  #status = element("span", { class: "edo-live-status", role: "status" });
  #notice = element("p", { class: "edo-live-notice", role: "note", hidden: "" }, FROM_LINK);
  #link = element("input", { readonly: "", "aria-label": "Link to your code", hidden: "" });

  constructor(container, label, { python, installingUrl, onShare, onChange }) {
    this.#container = container;
    this.#python = python;
    this.#output = new Output(installingUrl);
    this.#listing = container.querySelector(".highlight > pre");
    this.#bookListing = [...this.#listing.childNodes];
    this.#bookCode = this.#listing.textContent.replace(/\n$/, "");
    this.#editor = new Editor(this.#bookCode, label, {
      onRun: () => this.#run(),
      onChange: () => {
        this.#followEdit();
        onChange();
      },
    });
    this.#runButton = button("Run", () => this.#run());
    this.#stopButton = button("Stop", () => python.stop());
    const controls = element(
      "div",
      { class: "edo-live-controls" },
      this.#runButton,
      this.#stopButton,
      button("Reset", () => this.#replaceCode(this.#bookCode)),
      button("Share", () => onShare(this)),
      this.#status,
      this.#link,
    );
    this.#listing.after(this.#editor.element);
    container.firstElementChild.after(controls, this.#output.element);
    container.prepend(this.#notice);
    container.classList.add("edo-live-ready");
    this.#showBusy(false);
  }

  get code() {
    return this.#editor.code;
  }

  get isEdited() {
    return this.code !== this.#bookCode;
  }

  set status(text) {
    this.#status.textContent = text;
  }

  async takeFromLink(code) {
    this.#codeFromLink = code;
    await this.#replaceCode(code);
    for (let outer = this.#container; outer; outer = outer.parentElement) {
      if (outer.matches("details")) outer.open = true;
    }
  }

  scrollIntoView() {
    this.#container.scrollIntoView();
  }

  showLink(url) {
    this.#link.value = url;
    this.#link.hidden = false;
    this.#link.select();
  }

  hideLink() {
    if (!this.#link.hidden && !this.#currentRun) this.status = "";
    this.#link.hidden = true;
  }

  #run() {
    this.#currentRun ??= this.#execute().finally(() => (this.#currentRun = undefined));
  }

  async #execute() {
    this.#output.clear();
    this.#codeOfOutput = this.code;
    this.#markOutputs();
    this.#showBusy(true);
    try {
      const succeeded = await this.#python.run(this.code, {
        onStatus: (text) => (this.status = text),
        onOutput: (output) => this.#output.add(output),
      });
      this.status = succeeded ? "Done." : "Failed.";
    } catch (error) {
      const wasStopped = error instanceof StoppedError;
      if (!wasStopped) this.#output.add({ kind: "error", text: error.message });
      this.status = wasStopped ? "Stopped." : "Failed.";
    }
    this.#showBusy(false);
  }

  async #replaceCode(code) {
    if (this.#currentRun) {
      this.#python.stop();
      await this.#currentRun;
    }
    this.#output.clear();
    this.#codeOfOutput = undefined;
    this.#editor.code = code;
    this.status = "";
  }

  #followEdit() {
    // The listing is hidden on the screen, but it is what gets printed and copied.
    this.#listing.replaceChildren(...(this.isEdited ? [this.code] : this.#bookListing));
    // The notice stays through edits, and returns if the reader undoes a Reset.
    if (this.code === this.#codeFromLink) this.#notice.hidden = false;
    if (!this.isEdited) this.#notice.hidden = true;
    this.#markOutputs();
  }

  // An output must not seem to belong to code that did not make it.
  #markOutputs() {
    const hasRun = this.#codeOfOutput !== undefined;
    this.#container.classList.toggle("edo-live-changed", hasRun || this.isEdited);
    this.#container.classList.toggle("edo-live-stale", hasRun && this.code !== this.#codeOfOutput);
  }

  #showBusy(isBusy) {
    if (document.activeElement === this.#stopButton) this.#runButton.focus();
    this.#stopButton.disabled = !isBusy;
    // Unlike `disabled`, this lets the button keep the keyboard's focus.
    this.#runButton.setAttribute("aria-disabled", isBusy);
  }
}

function button(text, onClick) {
  const created = element("button", { type: "button" }, text);
  created.addEventListener("click", onClick);
  return created;
}

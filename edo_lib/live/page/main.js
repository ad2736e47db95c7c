// Turn each listing of the page that has the class `edo-live` into a live cell, and handle links
// that hold code. The build bundles this module with its imports. Python is loaded by the first Run.
import { Cell } from "./cell.js";
import { element, linkInNewTab } from "./elements.js";
import { codeIn, holdsCode, linkTo, TooLongError } from "./links.js";
import { Python } from "./python.js";

// `edo_lib/builder/live_pages.py` sets these attributes of the script's element.
const { runtime, library, installing, manual, megabytes } = document.currentScript.dataset;
const python = new Python([runtime, library].map((path) => new URL(path, location.href).href));
const cells = new Map();
const linkProblem = element("p", { class: "edo-live-notice", role: "alert" });

// A link names a cell by its section and its place there, which few edits of the book change.
function idOf(container) {
  const section = container.closest("section");
  const neighbours = [...section.querySelectorAll(".edo-live")];
  return `${section.id}-${neighbours.indexOf(container) + 1}`;
}

function introduction() {
  const text =
    "Edit the code, and press Run or Shift+Enter. To keep your edits, press Share before you " +
    `leave the page. The first Run loads ${megabytes}\u00a0MB of Python into your browser, ` +
    "where NumPy's default integers have only 32 bits. ";
  const note = element("p", { class: "edo-live-introduction" }, text);
  if (manual) note.append(linkInNewTab(manual, "More about live cells"));
  return note;
}

// The link holds every edited cell of the page, and leads to the cell that was shared.
async function share(shared) {
  const all = [...cells];
  const chosen = [
    ...all.filter(([, cell]) => cell === shared),
    ...all.filter(([, cell]) => cell !== shared && cell.isEdited),
  ];
  let link;
  try {
    link = await linkTo(chosen.map(([id, cell]) => [id, cell.code]));
  } catch (error) {
    if (!(error instanceof TooLongError)) throw error;
    shared.status = "The edits on this page exceed 100 kB, which is too much for a link.";
    return;
  }
  showInAddressBar(link);
  shared.showLink(link);
  try {
    await navigator.clipboard.writeText(link);
    shared.status = "The link is copied.";
  } catch {
    shared.status = "Copy this link:";
  }
}

async function followLink() {
  linkProblem.remove();
  if (!holdsCode(location.hash)) return;
  const link = location.href;
  let codeByCell;
  try {
    codeByCell = await codeIn(location.hash);
  } catch {
    return reportLink("This link is damaged, so its code was not loaded. Was it cut short?");
  }
  const ids = [...codeByCell.keys()];
  if (!ids.every((id) => cells.has(id))) {
    const cause = "This link is for a cell that the page does not have. It holds this code:";
    return reportLink(cause, ...ids.map((id) => element("code", {}, codeByCell.get(id))));
  }
  for (const [id, code] of codeByCell) await cells.get(id).takeFromLink(code);
  showInAddressBar(link);
  // Typesetting the formulas moves everything below them.
  await window.MathJax?.startup?.promise;
  cells.get(ids[0]).scrollIntoView();
}

// Going back to this entry of the browser's history must not overwrite later edits.
function showInAddressBar(link) {
  history.replaceState({ isCodeInPage: true }, "", link);
}

// After an edit, a link that is on show no longer holds the page's code.
function withdrawLinks() {
  cells.forEach((cell) => cell.hideLink());
  if (holdsCode(location.hash)) history.replaceState(null, "", location.href.split("#")[0]);
}

function reportLink(...content) {
  linkProblem.replaceChildren(...content);
  document.querySelector("article h1").after(linkProblem);
  linkProblem.scrollIntoView({ block: "center" });
}

function start() {
  const containers = document.querySelectorAll(".edo-live");
  const options = { python, installingUrl: installing, onShare: share, onChange: withdrawLinks };
  containers.forEach((container, index) => {
    cells.set(idOf(container), new Cell(container, `Python code of cell ${index + 1}`, options));
  });
  containers[0].before(introduction());
  addEventListener("hashchange", () => history.state?.isCodeInPage || followLink());
  followLink();
}

addEventListener("DOMContentLoaded", start);

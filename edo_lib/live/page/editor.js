// The code editor of a cell. live.css styles it, and colours the tokens.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import {
  bracketMatching,
  indentOnInput,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

export class Editor {
  #view;

  constructor(code, label, { onRun, onChange }) {
    const run = () => {
      onRun();
      return true;
    };
    this.#view = new EditorView({
      doc: code,
      extensions: [
        pythonLanguage,
        syntaxHighlighting(classHighlighter),
        indentUnit.of("    "),
        indentOnInput(),
        bracketMatching(),
        history(),
        lineNumbers(),
        // With these two, code from a link cannot hide beyond the edge or in invisible characters.
        EditorView.lineWrapping,
        highlightSpecialChars(),
        // Tab is not bound, so it moves the focus as everywhere else.
        keymap.of([{ key: "Shift-Enter", run }, ...defaultKeymap, ...historyKeymap]),
        EditorView.contentAttributes.of({ "aria-label": label }),
        EditorView.updateListener.of((update) => update.docChanged && onChange()),
      ],
    });
    // Sphinx would take keys such as "/" and the arrows for its own shortcuts.
    this.element.addEventListener("keydown", (event) => event.stopPropagation());
  }

  get element() {
    return this.#view.dom;
  }

  get code() {
    return this.#view.state.doc.toString();
  }

  // The reader can undo this like any other edit.
  set code(insert) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
  }
}

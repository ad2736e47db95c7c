(() => {
  "use strict";

  const FORMULAS = "div.math mjx-container, span.math";
  const WIDE_CONTENT = `${FORMULAS}, .pst-scrollable-table-container, .edo-scroll, pre`;

  // A link to a check unfolds it.
  function unfoldTheTarget() {
    document.querySelector(".edo-claim:target > details")?.setAttribute("open", "");
  }

  // Phones hide their scroll bars, so book.css marks each box that has more to show.
  function markOverflow(box) {
    const hidden = box.scrollWidth - box.clientWidth;
    const overflows = hidden > 2;
    box.classList.toggle("edo-overflows", overflows);
    box.classList.toggle("edo-more-right", overflows && box.scrollLeft < hidden - 2);
    // A formula is a Tab stop only if the keyboard is needed to scroll it.
    if (box.matches(FORMULAS)) box.tabIndex = overflows ? 0 : -1;
  }

  function watchOverflow(box) {
    const update = () => markOverflow(box);
    const observer = new ResizeObserver(() => requestAnimationFrame(update));
    observer.observe(box);
    if (box.firstElementChild) observer.observe(box.firstElementChild);
    box.addEventListener("scroll", update, { passive: true });
  }

  // A phone shows an SVG file by itself smaller than the page does, so it opens in a dialog.
  function enlarge(image) {
    const dialog = document.body.appendChild(document.createElement("dialog"));
    dialog.className = "edo-enlarged";
    dialog.ariaLabel = "Enlarged figure";
    dialog.innerHTML = '<button type="button">Close</button><div tabindex="0"><img></div>';
    Object.assign(dialog.querySelector("img"), { src: image.src, alt: image.alt });
    watchOverflow(dialog.querySelector("div"));
    dialog.addEventListener("click", () => dialog.close());
    // Sphinx's own script cancels the default action of Escape.
    dialog.addEventListener("keydown", (event) => event.key === "Escape" && dialog.close());
    dialog.addEventListener("close", () => dialog.remove());
    dialog.showModal();
  }

  // A link within the page leaves the theme's drawer open. On closing, the drawer moves the focus
  // back to its button, so the link is followed only afterwards.
  function closeAndFollow(drawer, link) {
    drawer.addEventListener("close", () => location.assign(link.href), { once: true });
    drawer.close();
  }

  function onClick(event) {
    const link = event.target.closest("a[href]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const drawer = link.closest("dialog[id$='sidebar-modal']");
    if (link.matches("figure a.image-reference")) {
      event.preventDefault();
      enlarge(link.querySelector("img"));
    } else if (drawer && link.getAttribute("href").startsWith("#")) {
      event.preventDefault();
      closeAndFollow(drawer, link);
    }
  }

  addEventListener("click", onClick);
  addEventListener("hashchange", unfoldTheTarget);
  addEventListener("load", async () => {
    unfoldTheTarget();
    await window.MathJax?.startup?.promise;
    document.querySelectorAll(`.bd-article :is(${WIDE_CONTENT})`).forEach(watchOverflow);
  });
})();

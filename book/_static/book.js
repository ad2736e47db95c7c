// A link to a check unfolds it.
function unfoldTheTarget() {
  document.querySelector(".edo-claim:target > details")?.setAttribute("open", "");
}

addEventListener("load", unfoldTheTarget);
addEventListener("hashchange", unfoldTheTarget);

// The theme lets the keyboard reach code that scrolls, but looks for it only when the
// window changes size. Make it look again when folded code or a solution is opened.
for (const opening of ["toggle", "click"]) {
  document.addEventListener(opening, () => dispatchEvent(new Event("resize")), true);
}

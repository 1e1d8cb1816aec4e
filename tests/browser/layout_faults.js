/** Lists what a reader could not read, or a hand could not reach, inside the element that is on top. */
async (scope) => {
  await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
  const root = document.querySelector(scope);
  const faults = new Set();
  const nameOf = (node) => `${node.closest("[id]")?.id} “${node.textContent.trim().slice(0, 30)}”`;
  const isShown = (node) =>
    node.checkVisibility({ visibilityProperty: true }) && !node.closest("#skip, .dash-dropdown-focus-target, option, .graph, svg, .event-mark");
  const ancestors = (node) => (node ? [node, ...ancestors(node.parentElement)] : []);
  const linesOf = (text) => {
    const range = document.createRange();
    range.selectNodeContents(text);
    return [...range.getClientRects()].filter(({ width }) => width > 2);
  };
  const ownTexts = (node) => [...node.childNodes].filter((child) => child.nodeType === 3 && child.data.trim());
  const holds = (box, x, y) => x > box.left && x < box.right && y > box.top && y < box.bottom;

  /** Whatever paints over a node at this place. */
  function coverAt(node, x, y) {
    const stack = document.elementsFromPoint(x, y);
    const above = stack.slice(0, Math.max(0, stack.findIndex((each) => each.contains(node))));
    const paints = (each) =>
      each.matches("img") ||
      getComputedStyle(each).backgroundColor !== "rgba(0, 0, 0, 0)" ||
      ownTexts(each).some((text) => linesOf(text).some((line) => holds(line, x, y)));
    return above.find((each) => !node.contains(each) && paints(each));
  }

  /** Whether a box that cannot be scrolled clips this line. An ellipsis is allowed if a tooltip has the whole text. */
  function isCutOff(node, line) {
    for (const box of ancestors(node)) {
      const { overflowX, overflowY, textOverflow, contain, position, display } = getComputedStyle(box);
      if ([overflowX, overflowY].includes("auto") || (textOverflow === "ellipsis" && box.closest("[title]"))) break;
      if (display === "contents") continue;
      const { left, right, top, bottom } = box.getBoundingClientRect();
      const clips = overflowX !== "visible" || contain === "strict" || box.matches("button, dialog");
      const middle = (line.top + line.bottom) / 2;
      if (clips && (line.left < left - 1 || line.right > right + 1 || middle < top || middle > bottom)) return true;
      if (position === "fixed") break;
    }
    return false;
  }

  const nodes = [...root.querySelectorAll("*")].filter(isShown);
  const scrolled = [document.documentElement, ...nodes, root].map((node) => [node, node.scrollLeft, node.scrollTop]);
  const centre = (node) => node.scrollIntoView({ block: "center", inline: "nearest" });
  if (document.documentElement.scrollWidth > innerWidth) faults.add("The page scrolls sideways");
  for (const node of nodes.filter((each) => ownTexts(each).length && !each.matches("textarea"))) {
    if (ownTexts(node).flatMap(linesOf).some((line) => isCutOff(node, line))) faults.add(`Cut off: ${nameOf(node)}`);
    centre(node);
    const lines = ownTexts(node).flatMap(linesOf);
    const count = new Set(lines.map(({ top }) => Math.round(top))).size;
    if (count > 4 && node.textContent.length / count < 20) faults.add(`Squeezed into ${count} lines: ${nameOf(node)}`);
    for (const { left, width, top, height } of count > 6 ? [lines[lines.length >> 1]] : lines) {
      const cover = [0.1, 0.5, 0.9].map((share) => coverAt(node, left + share * width, top + height / 2)).find(Boolean);
      if (cover) faults.add(`Covered: ${nameOf(node)}, by ${nameOf(cover)}`);
    }
  }
  for (const control of nodes.filter((node) => node.matches("button, select, input, summary") && node.tabIndex >= 0)) {
    if (control.closest("[inert]")) continue; // it is dimmed on purpose
    centre(control);
    const { left, top, width, height } = control.getBoundingClientRect();
    const hit = document.elementFromPoint(left + width / 2, top + height / 2);
    const isReached = control.contains(hit) || hit?.closest("label")?.contains(control) || hit?.matches(".handle");
    if (width > 1 && !isReached) faults.add(`Out of reach: ${nameOf(control)}, under ${hit && nameOf(hit)}`);
  }
  for (const node of nodes.filter((each) => each.matches(".chart, #timeline"))) {
    const [width, height] = node.matches(".chart") ? [150, 80] : [110, 20];
    if (node.clientWidth < width || node.clientHeight < height)
      faults.add(`Squeezed to ${node.clientWidth}×${node.clientHeight}: ${node.id}`);
  }
  for (const [node, left, top] of scrolled) node.scrollTo(left, top);
  return [...faults];
};

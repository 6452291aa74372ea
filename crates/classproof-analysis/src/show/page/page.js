// Which method and instruction are selected, and the ways to select others.

const ZOOM_STEP = 1.4;
const viewport = new Viewport(byId("viewport"));
const templates = document.querySelectorAll("template");
const methodButtons = [...document.querySelectorAll("nav button")];

/** @type {Method} */
let method;
let selectedRow = 0;

/**
 * Takes a class from all that have it below `root`, and gives it to those that match.
 * @param {Element} root
 * @param {string} name
 * @param {string} selector
 */
function moveClass(root, name, selector) {
  root.querySelectorAll(`.${name}`).forEach((it) => it.classList.remove(name));
  const chosen = root.querySelectorAll(selector);
  chosen.forEach((it) => it.classList.add(name));
  return chosen;
}

/** @param {number} index */
function selectMethod(index) {
  const [drawing, ...verdict] = document.importNode(templates[index].content, true).children;
  method = JSON.parse(verdict.pop()?.textContent ?? "");
  methodButtons.forEach((button, at) => button.classList.toggle("selected", at === index));
  methodButtons[index].scrollIntoView({ block: "nearest" });
  byId("signature").textContent = methodButtons[index].textContent;
  byId("verdict").replaceChildren(...verdict);
  viewport.show(/** @type {SVGSVGElement} */ (drawing));
  selectRow(method.failing ?? 0, "center");
}

/**
 * @param {?number} row Nothing happens if there is no such row.
 * @param {ScrollLogicalPosition} position
 */
function selectRow(row, position = "nearest") {
  if (row === null || !(row in method.steps)) return;
  selectedRow = row;
  const { drawing } = viewport;
  const { block } = method.steps[row];
  const edges = moveClass(drawing, "adjacent", `[data-from="${block}"], [data-to="${block}"]`);
  // Edges share tracks, and the last one drawn is the one that shows.
  const firstAbove = drawing.querySelector(".edge.on-path, .block");
  edges.forEach((edge) => edge.matches(".on-path") || firstAbove?.before(edge));
  const [instruction] = moveClass(drawing, "selected", `[data-row="${row}"]`);
  instruction.scrollIntoView({ block: position, inline: position });
  describe(method, row);
}

function showActualSize() {
  viewport.reset();
  selectRow(selectedRow, "center");
}

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowUp: () => selectRow(selectedRow - 1),
  ArrowDown: () => selectRow(selectedRow + 1),
  ArrowLeft: () => selectRow(method.steps[selectedRow].before),
  ArrowRight: () => selectRow(method.steps[selectedRow].after),
  "+": () => viewport.zoomBy(ZOOM_STEP),
  "-": () => viewport.zoomBy(1 / ZOOM_STEP),
  0: () => viewport.fit(),
  1: showActualSize,
};

function listen() {
  methodButtons.forEach((it, index) => it.addEventListener("click", () => selectMethod(index)));
  for (const [name, key] of Object.entries({ in: "+", out: "-", fit: "0", reset: "1" })) {
    byId(`zoom-${name}`).addEventListener("click", KEYS[key]);
  }
  byId("viewport").addEventListener("click", ({ target }) => {
    const instruction = /** @type {Element} */ (target).closest(".instruction");
    if (instruction) selectRow(Number(instruction.getAttribute("data-row")));
  });
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in KEYS)) return;
    event.preventDefault();
    KEYS[event.key]();
  });
}

if (templates.length > 0) {
  listen();
  selectMethod(Math.max(0, methodButtons.findIndex((button) => button.matches(".fails"))));
}

// The side panel. Names from class files enter the document only as `textContent` or `title`.

/**
 * @typedef {object} Frame Its slots are indices into `Method.types`.
 * @property {number[]} stack
 * @property {number[]} locals
 * @property {boolean} declared
 *
 * @typedef {object} Step
 * @property {number} pc
 * @property {string} text
 * @property {number} block
 * @property {?Frame} frame
 * @property {?number} before The row that control comes from.
 * @property {?number} after The row that it goes to.
 * @property {string[]} labels
 * @property {string[]} catches
 *
 * @typedef {object} Method
 * @property {[brief: string, full: string][]} types
 * @property {Step[]} steps
 * @property {?number} failing
 */

const SYMBOLS = new Map([["-", "- unusable"], ["^", "^ second half"]]);

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {Partial<HTMLElement>} properties
 */
function create(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

/**
 * @param {Method} method
 * @param {number} row
 */
function describe(method, row) {
  const { pc, text, frame, before, labels, catches } = method.steps[row];
  const previous = before === null ? undefined : method.steps[before];
  const notes = [
    ...(row === method.failing ? [{ className: "failing", textContent: "fails here" }] : []),
    ...labels.map((label) => ({ className: "labelled", textContent: label })),
    ...catches.map((caught) => ({ textContent: `catches ${caught}` })),
  ];
  byId("place").textContent = `Offset ${pc}`;
  byId("instruction").textContent = text;
  byId("notes").replaceChildren(...notes.map((note) => create("li", note)));
  byId("provenance").textContent = provenance(frame, previous);
  byId("frame").hidden = !frame;
  if (!frame) return;
  byId("frame").classList.toggle("declared", frame.declared);
  const stack = slotRows(method, frame.stack, previous?.frame?.stack);
  byId("stack").replaceChildren(...stack.reverse());
  byId("locals").replaceChildren(...slotRows(method, frame.locals, previous?.frame?.locals));
}

/**
 * @param {?Frame} frame
 * @param {Step} [previous]
 */
function provenance(frame, previous) {
  if (!frame) return "The verifier did not reach this instruction.";
  const origin = frame.declared ? "as the StackMapTable declares them" : "as computed";
  const changes = previous?.frame ? ` Changes since offset ${previous.pc} are highlighted.` : "";
  return `The types before it, ${origin}.${changes}`;
}

/**
 * @param {Method} method
 * @param {number[]} slots
 * @param {number[]} earlier
 */
function slotRows(method, slots, earlier = slots) {
  return slots.map((type, index) => {
    const [brief, full] = method.types[type];
    const row = create("tr", { title: full });
    row.classList.toggle("changed", type !== (earlier[index] ?? 0));
    row.classList.toggle("unusable", SYMBOLS.has(brief));
    const cells = [`${index}`, SYMBOLS.get(brief) ?? brief];
    row.append(...cells.map((textContent) => create("td", { textContent })));
    return row;
  });
}

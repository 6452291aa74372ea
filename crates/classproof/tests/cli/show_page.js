// What the tests do to a page, and ask of it, as a user would.

/** @param {string} selector */
const all = (selector) => [...document.querySelectorAll(selector)];

/** @param {string} selector */
const texts = (selector) => all(selector).map((it) => it.textContent);

/** @param {string} key */
const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));

/**
 * Whatever shows on the screen at the middle of an element.
 * @param {string} selector
 */
function shownAt(selector) {
  const { x, y, width, height } = all(selector)[0].getBoundingClientRect();
  return document.elementFromPoint(x + width / 2, y + height / 2);
}

/** @param {string} selector */
const click = (selector) => shownAt(selector)?.dispatchEvent(new MouseEvent("click", { bubbles: true }));

/** @param {string} selector */
const isInView = (selector) => Boolean(shownAt(selector)?.closest(selector));

const selected = () => texts(".instruction.selected")[0].trim();

/** @param {string} table */
const slots = (table) => all(`#${table} tr`).map((row) =>
  row.lastChild.textContent + (row.matches(".changed") ? " (changed)" : ""));

/** How many pieces of edges run through a block. */
function collisions() {
  const blocks = all(".block").map((block) => {
    const { e: x, f: y } = block.transform.baseVal[0].matrix;
    const { width, height } = block.firstElementChild.getBBox();
    return { left: x, right: x + width, top: y, bottom: y + height };
  });
  const pieces = all(".edge").flatMap(({ points }) => [...points].slice(1).map((to, at) => [points[at], to]));
  return pieces.filter(([a, b]) => blocks.some((block) =>
    Math.max(a.x, b.x) > block.left && Math.min(a.x, b.x) < block.right &&
    Math.max(a.y, b.y) > block.top && Math.min(a.y, b.y) < block.bottom)).length;
}

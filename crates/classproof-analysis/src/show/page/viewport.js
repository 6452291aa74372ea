/** A window on a drawing, which can be zoomed and dragged. */
class Viewport {
  static #LARGEST_SCALE = 3;
  static #SMALLEST_LEGIBLE_SCALE = 0.8;
  static #DISTANT_SCALE = 0.4;
  #scale = 1;
  #element;

  /** @param {HTMLElement} element */
  constructor(element) {
    this.#element = element;
    element.addEventListener("pointermove", (event) => {
      const isDrag = event.buttons === 1 && event.pointerType === "mouse";
      if (isDrag) element.scrollBy(-event.movementX, -event.movementY);
    });
    element.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-event.deltaY / 300), { x: event.clientX, y: event.clientY });
    }, { passive: false });
  }

  get drawing() {
    return /** @type {SVGSVGElement} */ (this.#element.firstElementChild);
  }

  /** @param {SVGSVGElement} drawing */
  show(drawing) {
    this.#element.replaceChildren(drawing);
    const toFitWidth = this.#element.clientWidth / drawing.viewBox.baseVal.width;
    this.#resize(Math.min(1, Math.max(toFitWidth, Viewport.#SMALLEST_LEGIBLE_SCALE)));
  }

  /**
   * @param {number} factor
   * @param {{x: number, y: number}} anchor The point of the screen that stays where it is.
   */
  zoomBy(factor, anchor = this.#centre()) {
    const before = this.drawing.getBoundingClientRect();
    const scale = Math.max(this.#scale * factor, this.#scaleToFit());
    this.#resize(Math.min(scale, Viewport.#LARGEST_SCALE));
    const after = this.drawing.getBoundingClientRect();
    const growth = after.width / before.width;
    this.#element.scrollBy(
      after.x + (anchor.x - before.x) * growth - anchor.x,
      after.y + (anchor.y - before.y) * growth - anchor.y,
    );
  }

  reset() {
    this.zoomBy(1 / this.#scale);
  }

  fit() {
    this.#resize(this.#scaleToFit());
  }

  #scaleToFit() {
    const { width, height } = this.drawing.viewBox.baseVal;
    return Math.min(1, this.#element.clientWidth / width, this.#element.clientHeight / height);
  }

  #centre() {
    const { x, y, width, height } = this.#element.getBoundingClientRect();
    return { x: x + width / 2, y: y + height / 2 };
  }

  /** @param {number} scale */
  #resize(scale) {
    const { style, classList, viewBox } = this.drawing;
    this.#scale = scale;
    style.width = `${viewBox.baseVal.width * scale}px`;
    style.height = `${viewBox.baseVal.height * scale}px`;
    classList.toggle("distant", scale < Viewport.#DISTANT_SCALE);
  }
}

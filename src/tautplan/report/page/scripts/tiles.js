// A long list of which only the tiles in view exist. The browser scrolls it; a tile is drawn once, as it nears.

class TiledList {
  #tiles = new Map();
  #spare = [];
  #frame = 0;

  /** `draw(tile, first, count)` fills a tile, which has a `table` and a `chart`, with those items. */
  constructor(scroller, { itemHeight, perTile, draw }) {
    Object.assign(this, { scroller, itemHeight, perTile, draw, count: 0 });
    this.content = scroller.querySelector(".tiles");
    scroller.addEventListener("scroll", () => this.#fillSoon(), { passive: true });
  }

  resize(count) {
    this.count = count;
    this.content.style.height = `${count * this.itemHeight}px`;
  }

  /** Draw again whatever is in view. */
  reset(count) {
    this.resize(count);
    for (const tile of this.#tiles.values()) tile.stale = true;
    this.#fill();
  }

  /** Scroll just far enough to show an item, or if it is far off, to the middle. */
  reveal(item) {
    const { scrollTop, clientHeight } = this.scroller;
    const [least, most] = [(item + 1) * this.itemHeight - clientHeight, item * this.itemHeight];
    const nearest = clamp(scrollTop, least, most);
    this.scroller.scrollTop = Math.abs(nearest - scrollTop) > clientHeight ? (least + most) / 2 : nearest;
  }

  /** Plotly keeps hold of a chart until it is purged. */
  close() {
    cancelAnimationFrame(this.#frame);
    for (const tile of [...this.#tiles.values(), ...this.#spare]) Plotly.purge(tile.chart);
    this.#tiles.clear();
    this.count = 0;
  }

  #fillSoon() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      this.#fill();
    });
  }

  /** The tiles in view are drawn now, and their neighbours in frames that have nothing else to draw. */
  #fill() {
    const { scrollTop, clientHeight } = this.scroller;
    const height = this.itemHeight * this.perTile;
    const [first, last] = [scrollTop, scrollTop + clientHeight].map((y) => Math.floor(y / height));
    const exists = (index) => index >= 0 && index * this.perTile < this.count;
    for (const [index, tile] of this.#tiles) {
      const reach = tile.stale ? 0 : 1;
      if (index < first - reach || index > last + reach || !exists(index)) this.#release(index);
    }
    const missing = (index) => exists(index) && (this.#tiles.get(index)?.stale ?? true);
    const inView = Array.from({ length: last - first + 1 }, (_, at) => first + at).filter(missing);
    const ahead = [last + 1, first - 1].filter(missing);
    for (const index of inView.length ? inView : ahead.splice(0, 1)) this.#draw(index);
    if (ahead.length) this.#fillSoon();
  }

  #release(index) {
    const tile = this.#tiles.get(index);
    tile.box.remove();
    this.#spare.push(tile);
    this.#tiles.delete(index);
  }

  #draw(index) {
    const tile = this.#tiles.get(index) ?? this.#spare.pop() ?? newTile();
    const first = index * this.perTile;
    tile.stale = false;
    tile.box.style.top = `${first * this.itemHeight}px`;
    if (!this.#tiles.has(index)) {
      const next = Math.min(...[...this.#tiles.keys()].filter((other) => other > index));
      this.content.insertBefore(tile.box, this.#tiles.get(next)?.box ?? null);
      this.#tiles.set(index, tile);
    }
    this.draw(tile, first, Math.min(this.perTile, this.count - first));
  }
}

function newTile() {
  const [table, chart] = [element("div", "table"), element("div", "chart")];
  return { table, chart, box: element("div", "tile", table, chart) };
}

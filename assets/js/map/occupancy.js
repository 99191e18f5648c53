// Keeps marks and labels from overlapping: the first to claim a patch of the screen has it.

const CELL = 4;

export class Occupancy {
  constructor(width, height) {
    this.columns = Math.ceil(width / CELL);
    this.rows = Math.ceil(height / CELL);
    this.taken = new Uint8Array(this.columns * this.rows);
  }

  /** Takes a box centred on a place, whether or not it is free. */
  take(place, width, height = width) {
    const [left, right, top, bottom] = this.#cells(place, width, height);
    for (let row = Math.max(top, 0); row <= Math.min(bottom, this.rows - 1); row++) {
      const start = row * this.columns;
      if (right >= 0) this.taken.fill(1, start + Math.max(left, 0), start + Math.min(right + 1, this.columns));
    }
  }

  /** Takes the cells under a stroke, so that no label is written across it. */
  takeStroke(projection, stroke) {
    const steps = Math.min(Math.ceil(projection.lengths[stroke] / CELL), 400);
    for (let step = 0; step <= steps; step++) this.take(projection.along(stroke, step / steps), 2);
  }

  /** Takes the box only if it is free and wholly on the screen. */
  claim(place, width, height = width) {
    const isFree = this.isFree(place, width, height);
    if (isFree) this.take(place, width, height);
    return isFree;
  }

  isFree(place, width, height) {
    const [left, right, top, bottom] = this.#cells(place, width, height);
    if (!(left >= 0 && top >= 0 && right < this.columns && bottom < this.rows)) return false;
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) if (this.taken[row * this.columns + column]) return false;
    }
    return true;
  }

  #cells({ x, y }, width, height) {
    const edges = [x - width / 2 + 1, x + width / 2 - 1, y - height / 2 + 1, y + height / 2 - 1];
    return edges.map((edge) => Math.floor(edge / CELL));
  }
}

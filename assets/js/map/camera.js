// Which part of the drawing is on the screen. The drawing's y runs up, the screen's down.

import { clamp } from "../dom.js";

const ZOOM_RANGE = [0.4, 5000];

export class Camera {
  width = 0;
  height = 0;
  scale = 1;
  x = 0;
  y = 0;
  #whole = [0, 0, 1, 1];
  #margin = 0;

  toX = (x) => (x - this.x) * this.scale + this.width / 2;
  toY = (y) => (this.y - y) * this.scale + this.height / 2;

  /** The drawing's point under a point of the screen. */
  under(x, y) {
    return [this.x + (x - this.width / 2) / this.scale, this.y - (y - this.height / 2) / this.scale];
  }

  get bounds() {
    return [...this.under(0, this.height), ...this.under(this.width, 0)];
  }

  get pose() {
    return { x: this.x, y: this.y, scale: this.scale };
  }

  /** The whole drawing's box, and the pixels to leave round it. */
  setWhole(bounds, margin = this.#margin) {
    [this.#whole, this.#margin] = [bounds, margin];
  }

  /** The pose that shows a box, or else the whole drawing. */
  framing(box) {
    const whole = this.#fitting(this.#whole, Math.min(this.#margin, this.width / 16));
    if (!Number.isFinite(whole.scale)) whole.scale = 1;
    if (!box) return whole;
    const close = this.#fitting(box, 0.13 * Math.min(this.width, this.height));
    return close.scale < 1.15 * whole.scale ? whole : { ...close, scale: Math.min(close.scale, 150 * whole.scale) };
  }

  pan(right, down) {
    const [left, bottom, rightmost, top] = this.#whole;
    // Some of the drawing always stays in view.
    const [slackX, slackY] = [this.width, this.height].map((side) => (0.4 * side) / this.scale);
    this.x = clamp(this.x - right / this.scale, left - slackX, rightmost + slackX);
    this.y = clamp(this.y + down / this.scale, bottom - slackY, top + slackY);
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const fixed = this.under(x, y);
    const whole = this.framing().scale;
    this.scale = clamp(this.scale * factor, ZOOM_RANGE[0] * whole, ZOOM_RANGE[1] * whole);
    this.pan(x - this.toX(fixed[0]), y - this.toY(fixed[1]));
  }

  #fitting([left, bottom, right, top], margin) {
    const room = (side) => Math.max(side - 2 * margin, 20);
    const scale = Math.min(room(this.width) / (right - left), room(this.height) / (top - bottom));
    return { x: (left + right) / 2, y: (bottom + top) / 2, scale };
  }
}

// The map: a canvas for the picture, one above it for what moves, and the camera that both follow.

import { byId, element, freshContext } from "../dom.js";
import { annotate } from "./annotate.js";
import { busNear, freePlace, paintBusDrag, targetToEdit } from "./editing.js";
import { Camera } from "./camera.js";
import { connectGestures } from "./gestures.js";
import { dotTracks, paintDots, paintHighlight, uncoverBuses } from "./motion.js";
import { paintGrid } from "./paint.js";
import { arrangePanes, inEachPane, paintTitles, withinPane } from "./panes.js";
import { targetAt } from "./picking.js";
import { Projection, typicalSpacing } from "./projection.js";

// Above this many lines in view, a moving camera slides the last picture and repaints once it rests.
const LINES_PER_FRAME = 1000;
const REST_MS = 120;
const FLIGHT_MS = 450;

export class MapView {
  camera = new Camera();
  /** `isOn()`, `tap(target, point)` and `drop(bus, onto, point)`, where the grid can be edited. */
  editor = null;
  #drag = null;
  #picture = element("canvas");
  #overlay = element("canvas");
  #shown = null;
  #size = [0, 0];
  #panes = null;
  /** One for each pane. */
  #paintings = [];
  #paintedPose = null;
  #projected = null;
  #tracks = [];
  #lit = null;
  #selection = null;
  #framed = { box: null };
  #flight = null;
  #moved = false;
  #frame = 0;
  #resting = 0;
  #isWaiting = false;

  /**
   * `point(target, place)`, `pick(line, shifted)` and `pickBus(bus, shifted)` report what the user does.
   * `wanted()` says if a click can only mean a "line", or only a "bus".
   */
  constructor(surface, look, { point, pick, pickBus, wanted }) {
    Object.assign(this, { surface, look, point, wanted });
    surface.append(this.#picture, this.#overlay);
    new ResizeObserver(() => this.#measure() && this.#paint()).observe(surface);
    const find = (place, byFinger) => this.#painting && place && this.#targetAt(place, byFinger);
    connectGestures(surface, {
      hover: (place, byFinger) => this.#resting || point(find(place, byFinger), place),
      tap: (place, shifted, byFinger) => {
        const target = find(place, byFinger);
        if (this.editor?.isOn()) this.editor.tap(target, this.#under(place));
        else if (target?.line !== undefined) pick(target.line, shifted);
        else if (target?.bus !== undefined) pickBus(target.bus, shifted);
        else if (target?.face !== undefined && this.#painting.picture.face_names) point(target, place);
      },
      grab: (place, byFinger) => this.editor?.isOn() && this.#grab(find(place, byFinger)?.bus, byFinger),
      pan: (right, down) => this.pan(right, down),
      zoom: (factor, place) => this.zoomBy(factor, this.#panes && withinPane(this.#panes, place)),
    });
  }

  /** That of the scene's own picture, which comes after its terms. */
  get #painting() {
    return this.#paintings.at(-1);
  }

  get projection() {
    return this.#painting && this.#current();
  }

  get isZoomed() {
    return this.#framed?.box !== null;
  }

  /** Only another grid moves the camera: an edited one `keepsView`. */
  show({ geometry, bounds, most_spacing: mostSpacing }, scene, dual, keepsView) {
    const isNewGeometry = geometry !== this.#shown?.geometry;
    if (scene.readout !== this.#shown?.scene.readout) this.#selection = null;
    const spacing = Math.min(typicalSpacing(geometry, bounds), mostSpacing ?? Infinity);
    const hasGrown = bounds.some((edge, side) => edge !== this.#shown?.bounds[side]);
    const pictures = [...scene.picture.terms, scene.picture];
    if (pictures.length !== this.#shown?.pictures.length && this.#shown) this.#framed = { box: null };
    this.#shown = { geometry, bounds, scene, pictures, dual, spacing };
    if (isNewGeometry) this.point(null);
    if (isNewGeometry && !keepsView) {
      // The buses of a small grid are drawn large.
      const lines = geometry.line_ids.length;
      this.camera.setWhole(bounds, lines < 30 ? 56 : lines < 60 ? 36 : 28);
      [this.#framed, this.#flight] = [{ box: null }, null];
    } else if (hasGrown) {
      this.camera.setWhole(bounds);
      this.#framed = null;
    }
    if (this.#drag?.isDropped) this.#drag = null;
    this.#measure();
    this.#paint();
  }

  /** The dots rest while the next picture is awaited, which then comes sooner. */
  wait(isWaiting) {
    this.#isWaiting = isWaiting;
    if (!isWaiting) this.#requestFrame();
  }

  light(target) {
    this.#lit = target;
    this.surface.classList.toggle("over-line", target?.line !== undefined);
    this.surface.classList.toggle("over-bus", target?.bus !== undefined);
    this.#requestFrame();
  }

  /** Lights `{ target, indices }`, the faces or lines that are selected in the chart, or with null none. */
  select(selection) {
    if (selection === this.#selection) return;
    this.#selection = selection;
    this.#paint();
  }

  /** Where `{ line }`, `{ face }` or `{ bus }` is, in the map's pixels. */
  placeOf(target, pane = 0) {
    const [place, corner] = [this.#placeInPane(target), this.#panes.corners[pane]];
    return { ...place, x: place.x + corner.x, y: place.y + corner.y };
  }

  shows(target) {
    return this.projection.isOnScreen(this.#placeInPane(target));
  }

  /** A point of the drawing near the middle of the view, with room for a bus. */
  freePoint() {
    const { x, y } = freePlace(this.projection);
    return this.camera.under(x, y);
  }

  /** Brings `{ line }` or `{ bus }` into view if it isn't. */
  reveal(target) {
    const place = this.#placeInPane(target);
    if (this.projection.isOnScreen(place)) return;
    this.pan(this.camera.width / 2 - place.x, this.camera.height / 2 - place.y);
  }

  pan(right, down) {
    this.#steer(() => this.camera.pan(right, down));
  }

  zoomBy(factor, place) {
    this.#steer(() => this.camera.zoom(factor, place?.x, place?.y));
  }

  /** To the disturbance, or else to the whole grid. */
  zoomTo(disturbance, smoothly = true) {
    if (!this.#shown) return;
    this.#framed = { box: disturbance ? this.#shown.scene.picture.focus : null };
    const to = this.camera.framing(this.#framed.box);
    this.point(null);
    this.#flight =
      smoothly && !this.look.prefersStillness ? { from: this.camera.pose, to, start: performance.now() } : null;
    if (this.#flight) return this.#requestFrame();
    Object.assign(this.camera, to);
    return this.#paint();
  }

  #placeInPane({ line, face, bus }) {
    if (bus !== undefined) return this.projection.bus(bus);
    return line === undefined ? this.projection.face(face) : this.projection.middle(line);
  }

  #under(onMap) {
    const { x, y } = withinPane(this.#panes, onMap);
    return this.camera.under(x, y);
  }

  #targetAt(onMap, byFinger) {
    const place = withinPane(this.#panes, onMap);
    const [projection, { picture }] = [this.#current(), this.#painting];
    return this.editor?.isOn()
      ? targetToEdit(projection, picture, place, byFinger)
      : targetAt(projection, picture, place, byFinger, this.wanted());
  }

  /** The handle of a drag that starts on a bus. Its outline stays where it was dropped until the answer is shown. */
  #grab(bus, byFinger) {
    if (bus === undefined) return null;
    const follow = (onMap) => {
      const place = onMap && withinPane(this.#panes, onMap);
      this.#drag = place && { bus, place, onto: busNear(this.#current(), place, byFinger, bus) };
      this.point(null);
    };
    const drop = (place) => {
      follow(place);
      this.#drag.isDropped = true;
      this.editor.drop(bus, this.#drag.onto, this.#under(place));
    };
    return { follow, drop };
  }

  #steer(move) {
    if (!this.#shown) return;
    move();
    [this.#framed, this.#flight, this.#moved] = [null, null, true];
    this.point(null);
    this.#requestFrame();
  }

  /** Takes the element's size, keeping what was framed in view. Returns whether there is anything to paint. */
  #measure() {
    if (!this.#shown) return false;
    const { pictures, bounds } = this.#shown;
    // On a phone, the style sheet makes a sum's map taller.
    this.surface.classList.toggle("sum", pictures.length > 1);
    this.#size = [this.surface.clientWidth, this.surface.clientHeight];
    this.#panes = arrangePanes(pictures.length, ...this.#size, bounds, this.look.emphasis);
    Object.assign(this.camera, { width: this.#panes.width, height: this.#panes.height });
    if (this.#framed && !this.#flight) Object.assign(this.camera, this.camera.framing(this.#framed.box));
    return true;
  }

  /** A split bus opens only in the picture that shows it so, which in a sum is the last. */
  #project(picture = this.#shown.scene.picture) {
    const [{ geometry, spacing }, { x, y, scale, width, height }] = [this.#shown, this.camera];
    const [{ busbars }, { emphasis }] = [picture, this.look];
    const inputs = [geometry, spacing, emphasis, x, y, scale, width, height, busbars.length && busbars];
    if (inputs.some((input, at) => input !== this.#projected?.inputs[at])) {
      this.#projected = { inputs, projection: new Projection(geometry, this.camera, spacing, emphasis, busbars) };
    }
    return this.#projected.projection;
  }

  /** The projection for the camera as it is now, even while the picture is only being slid. */
  #current() {
    return this.#moved || this.#resting ? this.#project() : this.#painting.projection;
  }

  #paint() {
    const { scene, pictures, dual } = this.#shown;
    const context = freshContext(this.#picture, ...this.#size);
    const shared = { context, readout: scene.readout, dual, look: this.look };
    this.#paintings = pictures.map((picture) => {
      const absent = new Set([...picture.failed, ...picture.tripped_earlier]);
      return { ...shared, picture, absent, projection: this.#project(picture) };
    });
    inEachPane(context, this.#panes, (pane) => {
      paintGrid(this.#paintings[pane], this.#selection);
      annotate(this.#paintings[pane], this.#boxOf(byId("credit"), this.#panes.corners[pane]));
    });
    paintTitles(context, this.#panes, pictures, this.look);
    this.#tracks = this.#paintings.map(dotTracks);
    clearTimeout(this.#resting);
    [this.#paintedPose, this.#resting, this.#moved] = [this.camera.pose, 0, false];
    this.#picture.style.transform = "";
    this.#requestFrame();
  }

  /** The middle and the size of an element that lies over the map, in pixels from a pane's corner. */
  #boxOf(over, { x, y }) {
    const [{ left, top, width, height }, own] = [over, this.surface].map((each) => each.getBoundingClientRect());
    return { x: left - own.left - x + width / 2, y: top - own.top - y + height / 2, width, height };
  }

  #slide() {
    const { toX, toY, width, height, scale } = this.camera;
    const { x, y, scale: painted } = this.#paintedPose;
    const [right, down] = [toX(x) - width / 2, toY(y) - height / 2];
    this.#picture.style.transform = `translate(${right}px, ${down}px) scale(${scale / painted})`;
    clearTimeout(this.#resting);
    [this.#resting, this.#moved] = [setTimeout(() => this.#paint(), REST_MS), false];
  }

  #fly(now) {
    const { from, to, start } = this.#flight;
    const time = Math.min(Math.max(now - start, 0) / FLIGHT_MS, 1);
    const share = time * time * (3 - 2 * time);
    // Blending the visible width, not the scale, makes every point travel in a straight line.
    const blend = (before, after) => before + share * (after - before);
    Object.assign(this.camera, {
      x: blend(from.x, to.x),
      y: blend(from.y, to.y),
      scale: 1 / blend(1 / from.scale, 1 / to.scale),
    });
    this.#moved = true;
    if (time === 1) this.#flight = null;
  }

  #requestFrame() {
    if (this.#frame) return;
    this.#frame = requestAnimationFrame((now) => {
      this.#frame = 0;
      if (this.#painting) this.#advance(now);
    });
  }

  #advance(now) {
    if (this.#flight) this.#fly(now);
    if (this.#moved && this.#painting.projection.visible.length > LINES_PER_FRAME) this.#slide();
    else if (this.#moved) this.#paint();
    const context = freshContext(this.#overlay, ...this.#size);
    const isFlowing = !this.look.paused && this.#tracks.some((tracks) => tracks.length > 0);
    inEachPane(context, this.#panes, (pane) => {
      const painting = this.#paintings[pane];
      if (!this.#resting && this.#lit) paintHighlight(context, painting, this.#lit);
      if (this.#drag) paintBusDrag(context, painting, this.#drag);
      if (!this.#resting && isFlowing) paintDots(context, this.#tracks[pane], now / 1000);
      if (!this.#resting && (this.#lit || painting.picture.contours.length)) uncoverBuses(context, painting);
    });
    if ((isFlowing && !this.#isWaiting) || this.#flight) this.#requestFrame();
  }
}

// Faces and thin lines of a dense map, set pixel by pixel. The canvas is slow with so many small paths.

let spare = null;

/** A clear layer in the screen's own pixels, as wide and high as the camera. One is reused, since it is large. */
function clearLayer({ width, height }) {
  const ratio = window.devicePixelRatio || 1;
  const [wide, high] = [Math.ceil(width * ratio) || 1, Math.ceil(height * ratio) || 1];
  if (spare?.wide !== wide || spare.high !== high) {
    const image = new ImageData(wide, high);
    const [pixels, bytes] = [new Int32Array(image.data.buffer), new Uint8Array(image.data.buffer)];
    spare = { wide, high, image, pixels, bytes, canvas: new OffscreenCanvas(wide, high) };
  }
  spare.pixels.fill(0);
  return { ...spare, ratio };
}

function drawLayer(context, { wide, high, image, canvas, ratio }) {
  canvas.getContext("2d").putImageData(image, 0, 0);
  context.drawImage(canvas, 0, 0, wide / ratio, high / ratio);
}

/** `#rrggbb` as the bytes of a pixel. */
function pixelOf(colour, alpha) {
  const channels = [1, 3, 5].map((at) => Number(`0x${colour.slice(at, at + 2)}`));
  return new Int32Array(Uint8Array.of(...channels, alpha).buffer)[0];
}

/**
 * Each pixel gets the colour of the face at its centre. Along a row, a face's colour is added where its border is
 * entered and subtracted where it is left. Faces don't overlap, so the running sum is the colour.
 */
export function rasterFaces(context, { geometry, camera }, faceInks, inks) {
  const { ring_points: points, ring_starts: rings, face_starts: faces } = geometry;
  const layer = clearLayer(camera);
  const { pixels, wide, high, ratio } = layer;
  const colours = Int32Array.from(inks, (ink) => pixelOf(ink, 255));
  const [scale, left, top] = [camera.scale * ratio, camera.toX(0) * ratio, camera.toY(0) * ratio];
  for (let face = 0; face < faceInks.length; face++) {
    const colour = colours[faceInks[face]];
    for (let ring = faces[face]; ring < faces[face + 1]; ring++) {
      for (let point = rings[ring]; point < rings[ring + 1] - 1; point++) {
        // From the upper end in both faces of an edge, so that they round alike.
        const isDownward = points[2 * point + 1] > points[2 * point + 3];
        const upper = 2 * (isDownward ? point : point + 1);
        const lower = 2 * (isDownward ? point + 1 : point);
        const x = left + scale * points[upper];
        const y = top - scale * points[upper + 1];
        const end = Math.min(top - scale * points[lower + 1] - 0.5, high);
        const slope = (points[lower] - points[upper]) / (points[upper + 1] - points[lower + 1]);
        for (let row = Math.max(Math.ceil(y - 0.5), 0); row < end; row++) {
          const column = Math.max(Math.round(x + slope * (row + 0.5 - y)), 0);
          if (column < wide) pixels[row * wide + column] += isDownward ? colour : -colour;
        }
      }
    }
  }
  for (let start = 0; start < pixels.length; start += wide) {
    for (let at = start + 1; at < start + wide; at++) pixels[at] += pixels[at - 1];
  }
  drawLayer(context, layer);
}

/** `batches` holds the `{ width, colour, indices }` of strokes. Where two meet, the later one's colour counts. */
export function rasterLines(context, { strokes, camera }, batches) {
  const layer = clearLayer(camera);
  for (const { width, colour, indices } of batches) {
    const clear = pixelOf(colour, 0);
    for (const index of indices) addStroke(layer, strokes, 4 * index, width, clear);
  }
  drawLayer(context, layer);
}

/** Walks along the stroke's longer axis. Each pixel across it gets the share of itself that the stroke covers. */
function addStroke({ pixels, bytes, wide, high, ratio }, strokes, at, width, clear) {
  const isSteep = Math.abs(strokes[at + 3] - strokes[at + 1]) > Math.abs(strokes[at + 2] - strokes[at]);
  const along = isSteep ? at + 1 : at;
  const across = isSteep ? at : at + 1;
  const first = strokes[along] < strokes[along + 2] ? 0 : 2;
  const start = ratio * strokes[along + first];
  const end = ratio * strokes[along + 2 - first];
  const side = ratio * strokes[across + first];
  const slope = (ratio * strokes[across + 2 - first] - side) / (end - start);
  const half = (ratio * width * Math.sqrt(1 + slope * slope)) / 2;
  const lastStep = Math.min(end, isSteep ? high : wide);
  const lastOffset = isSteep ? wide : high;
  for (let step = Math.max(Math.floor(start), 0); step < lastStep; step++) {
    const length = Math.min(step + 1, end) - Math.max(step, start);
    const middle = side + slope * (step + 0.5 - start);
    const far = Math.min(middle + half, lastOffset);
    for (let offset = Math.max(Math.floor(middle - half), 0); offset < far; offset++) {
      const pixel = isSteep ? step * wide + offset : offset * wide + step;
      const alpha = bytes[4 * pixel + 3];
      const share = length * (Math.min(offset + 1, far) - Math.max(offset, middle - half));
      pixels[pixel] = clear;
      bytes[4 * pixel + 3] = alpha + share * (255 - alpha) + 0.5;
    }
  }
}

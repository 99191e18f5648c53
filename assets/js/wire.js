// Reads what lodf_viz/app/page/wire.py writes.

const TYPES = { f4: Float32Array, f8: Float64Array, u1: Uint8Array, i1: Int8Array, i4: Int32Array };

export function bytesOf(base64) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

function joinPlanes(planes) {
  const highBytes = planes.map(bytesOf);
  const bytes = new Uint8Array(4 * highBytes[0].length);
  highBytes.forEach((plane, rank) => plane.forEach((byte, index) => (bytes[4 * index + rank + 1] = byte)));
  return new Float32Array(bytes.buffer);
}

function followWalk({ start, step, moves }) {
  const points = [...start];
  moves.forEach((move, index) => points.push(points[index] + move * step));
  return Float64Array.from(points);
}

/** Turns every packed array within parsed JSON into a typed array. */
export function unpack(value) {
  if (value === null || typeof value !== "object") return value;
  if (typeof value.base64 === "string") return new TYPES[value.type](bytesOf(value.base64).buffer);
  if (value.planes) return joinPlanes(value.planes);
  if (value.moves) return followWalk(value);
  for (const key of Object.keys(value)) value[key] = unpack(value[key]);
  return value;
}

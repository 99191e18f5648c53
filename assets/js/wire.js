// Reads what lodf_viz/report/page/wire.py and lodf_viz/report/exports/packing.py write.

const TYPES = { f4: Float32Array, f8: Float64Array, u1: Uint8Array, i1: Int8Array, i4: Int32Array };

export function bytesOf(base64) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** Floats of which only the three high bytes came, one after the other for all. */
function fromPlanes(planes) {
  const count = planes.length / 3;
  const bytes = new Uint8Array(4 * count);
  planes.forEach((byte, at) => (bytes[4 * (at % count) + Math.floor(at / count) + 1] = byte));
  return new Float32Array(bytes.buffer);
}

function followWalk({ start, step, moves }) {
  const points = [...start];
  moves.forEach((move, index) => points.push(points[index] + move * step));
  return Float64Array.from(points);
}

/** Turns every packed array within parsed JSON into a typed array. `data` holds those that are not in the JSON. */
export function unpack(value, data) {
  if (value === null || typeof value !== "object") return value;
  if (typeof value.base64 === "string") return new TYPES[value.type](bytesOf(value.base64).buffer);
  if (data && value.bytes) {
    const bytes = data.slice(...value.bytes);
    return value.type === "f3" ? fromPlanes(bytes) : new TYPES[value.type](bytes.buffer);
  }
  for (const key of Object.keys(value)) value[key] = unpack(value[key], data);
  return value.moves ? followWalk(value) : value;
}

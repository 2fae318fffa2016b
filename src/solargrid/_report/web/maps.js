// The maps that packing.py packed, and the way between coordinates and cells. x and y are columns and rows.

const byId = (id) => document.getElementById(id);
const atlas = JSON.parse(byId("atlas").textContent);
const frame = atlas.frame;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

async function unpack(map) {
  const text = atob(map.data), packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const stream = new DecompressionStream("deflate"), writer = stream.writable.getWriter();
  writer.write(packed);
  writer.close();
  const bytes = new Uint8Array(await new Response(stream.readable).arrayBuffer());
  map.width = Math.ceil(frame.width / map.block);
  map.height = Math.ceil(frame.height / map.block);
  let count = 0;
  map.places = Int32Array.from(bytes.subarray(0, map.width * map.height), (known) => (known ? count++ : -1));
  map.bands = map.limits.map((_, band) => {
    const start = map.places.length + 2 * count * band, values = new Uint16Array(count);
    for (let i = 0, value = 0; i < count; i++) {
      const unsigned = bytes[start + i] | (bytes[start + count + i] << 8);
      values[i] = value += (unsigned >> 1) ^ -(unsigned & 1);
    }
    return values;
  });
}

/** One value for each band of a map, or none where it has no cell. */
function valuesAt(name, { x, y }) {
  const map = atlas.maps[name];
  if (!map || !(x >= 0 && x < frame.width && y >= 0 && y < frame.height)) return [];
  const place = map.places[Math.floor(y / map.block) * map.width + Math.floor(x / map.block)];
  return place < 0 ? [] : map.bands.map((band) => (band[place] + map.offset) * map.step);
}

function coloured(map, band, colours, [low, high]) {
  const stops = colours.map((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  const palette = new Uint8ClampedArray(1024).map((_, i) => {
    const at = ((i >> 2) / 255) * (stops.length - 1), stop = Math.min(Math.floor(at), stops.length - 2);
    return i % 4 === 3 ? 255 : stops[stop][i % 4] * (stop + 1 - at) + stops[stop + 1][i % 4] * (at - stop);
  });
  const image = new ImageData(map.width, map.height);
  const pixels = new Uint32Array(image.data.buffer), shades = new Uint32Array(palette.buffer);
  map.places.forEach((place, cell) => {
    if (place < 0) return;
    const share = ((map.bands[band][place] + map.offset) * map.step - low) / (high - low);
    pixels[cell] = shades[clamp(Math.round(255 * share), 0, 255)];
  });
  const canvas = Object.assign(document.createElement("canvas"), { width: map.width, height: map.height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

const [west, south, east, north] = frame.box;
const lastNode = frame.nodes - 1;

/** The cell position of a point of the mesh, which is u nodes from the west and v from the south. */
function onMesh(u, v) {
  const i = clamp(Math.floor(u), 0, lastNode - 1), j = clamp(Math.floor(v), 0, lastNode - 1);
  const [x, y] = frame.mesh.map((nodes) => {
    const node = (across, up) => nodes[(j + up) * frame.nodes + i + across] ?? NaN;
    const along = (up) => node(0, up) * (i + 1 - u) + node(1, up) * (u - i);
    return along(0) * (j + 1 - v) + along(1) * (v - j);
  });
  return { x, y };
}

function toCell(lat, lon) {
  const turned = lon + 360 * Math.round(((west + east) / 2 - lon) / 360);
  const { x, y } = onMesh((lastNode * (turned - west)) / (east - west), (lastNode * (lat - south)) / (north - south));
  // A point on an edge belongs to the cell to its east and south, as in a GIS, whatever the rounding.
  return { x: x + 1e-7, y: y + 1e-7 };
}

/** By Newton's method from the nearest node. NaN off the globe. */
function toDegrees({ x, y }) {
  const away = frame.mesh[0].map((node, n) => (node === null ? Infinity : Math.hypot(node - x, frame.mesh[1][n] - y)));
  const nearest = away.indexOf(Math.min(...away));
  let u = clamp(nearest % frame.nodes, 0.5, lastNode - 0.5);
  let v = clamp(Math.floor(nearest / frame.nodes), 0.5, lastNode - 0.5);
  for (let round = 0; round < 12; round++) {
    const at = onMesh(u, v), byU = onMesh(u + 1e-4, v), byV = onMesh(u, v + 1e-4);
    const [a, b, c, d] = [byU.x - at.x, byV.x - at.x, byU.y - at.y, byV.y - at.y].map((step) => step * 1e4);
    u += (d * (x - at.x) - b * (y - at.y)) / (a * d - b * c);
    v += (a * (y - at.y) - c * (x - at.x)) / (a * d - b * c);
  }
  const found = onMesh(u, v), lat = south + ((north - south) * v) / lastNode;
  const real = Math.hypot(found.x - x, found.y - y) < 0.1 && Math.abs(lat) <= 90;
  return { lat: real ? lat : NaN, lon: west + ((east - west) * u) / lastNode };
}

// Requests. Paths are relative, so that each carries the token in the page's own address.
import { PANE, plateName } from "../viewer/panes.js";

async function answered(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Error("The editor has stopped. Run vectortrap edit again; your work is kept.");
  });
  if (response.ok) return response;
  const { error, isWrongValue } = await response.json().catch(() => ({ error: "This address is no longer valid." }));
  throw Object.assign(new Error(error), { isWrongValue });
}

const withQuery = (path, query) => (query ? `${path}?${new URLSearchParams(query)}` : path);

export const get = async (path, query) => (await answered(withQuery(path, query))).json();

export const post = async (path, body = {}) => (await answered(path, { method: "POST", body: JSON.stringify(body) })).json();

function cutOut(plane, width, column, row) {
  const pane = new Uint8Array(PANE * PANE);
  for (let line = 0; line < PANE; line++) {
    const start = (row * PANE + line) * width + column * PANE;
    pane.set(plane.subarray(start, start + PANE), line * PANE);
  }
  const words = new Uint32Array(pane.buffer);
  return words.every((word) => word === pane[0] * 0x01010101) ? pane[0] : pane;
}

// A source of panes for the stage.
export function platesOf(number, version, shape) {
  async function load(side, level, block) {
    const buffer = await (await answered(withQuery(`pages/${number}/panes`, { side, version, level, ...block }))).arrayBuffer();
    const start = 4 + new DataView(buffer).getUint32(0, true);
    const { inks, width, processColours, isPreview } = JSON.parse(new TextDecoder().decode(buffer.slice(4, start)));
    source.processColours = processColours;
    const size = (buffer.byteLength - start) / inks.length, panes = [];
    for (let row = 0; row < block.rows; row++) {
      for (let column = 0; column < block.columns; column++) {
        const planes = inks.map((ink, at) =>
          [plateName(ink.name), cutOut(new Uint8Array(buffer, start + at * size, size), width, column, row)]);
        panes.push({ x: block.x + column, y: block.y + row, planes: new Map(planes) });
      }
    }
    return { inks, panes, isPreview };
  }
  const source = { ...shape, load };
  return source;
}

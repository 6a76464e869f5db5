// Turns tints into the colours that they print, by the tables that the colour model has made.
const STEPS = 9, STRIDES = [3, 2, 1, 0].map((power) => 3 * STEPS ** power);
export const PROCESS = ["Cyan", "Magenta", "Yellow", "Black"];

function between(tint) {
  const place = (tint / 255) * (STEPS - 1), step = Math.min(Math.floor(place), STEPS - 2);
  return [step, place - step];
}
const PLACES = Array.from({ length: 256 }, (_, tint) => between(tint));

// The red, green and blue of one ink at a tint from 0 to 255.
export function tintColour({ ramp }, tint) {
  const [step, share] = PLACES[tint];
  return ramp[step].map((low, at) => 255 * (low + share * (ramp[step + 1][at] - low)));
}

// `tints` has a byte for each process ink, and the answer is an opaque pixel.
function mixed(table, tints) {
  let red = 0.5, green = 0.5, blue = 0.5;
  for (let corner = 0; corner < 16; corner++) {
    let weight = 1, at = 0;
    for (let ink = 0; ink < 4 && weight; ink++) {
      const place = PLACES[(tints >>> (8 * ink)) & 255], upper = (corner >> ink) & 1;
      weight *= upper ? place[1] : 1 - place[1];
      at += (place[0] + upper) * STRIDES[ink];
    }
    if (!weight) continue;
    red += weight * table[at];
    green += weight * table[at + 1];
    blue += weight * table[at + 2];
  }
  return red | (green << 8) | (blue << 16) | (255 << 24);
}

// `colours` has cyan, magenta and yellow for its red, green and blue, and is overwritten. `black` has black for its red.
export function printProcess(colours, black, encodedTable) {
  const table = Uint8Array.from(atob(encodedTable), (letter) => letter.charCodeAt(0));
  const [pixels, blacks] = [colours, black].map((image) => new Int32Array(image.data.buffer));
  let last = 0, colour = mixed(table, 0);
  for (let at = 0; at < pixels.length; at++) {
    const tints = (pixels[at] & 0xffffff) | (blacks[at] << 24);
    if (tints !== last) colour = mixed(table, (last = tints));
    pixels[at] = colour;
  }
  return colours;
}

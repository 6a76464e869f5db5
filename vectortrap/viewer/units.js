// Lengths are kept in points, and shown in the one unit that the user has chosen.
const UNITS = { pt: { perPoint: 1, digits: 2 }, mm: { perPoint: 25.4 / 72, digits: 3 }, in: { perPoint: 1 / 72, digits: 4 } };
export const UNIT_NAMES = Object.keys(UNITS);
export const unit = { name: "pt" };

// Long lengths have fewer decimals, since nobody needs a die line to the micron.
export function inUnit(points) {
  const { perPoint, digits } = UNITS[unit.name], fewer = Math.abs(points) >= 100 ? 2 : Math.abs(points) >= 10 ? 1 : 0;
  return (points * perPoint).toLocaleString("en", { maximumFractionDigits: digits - fewer, useGrouping: false });
}

export const length = (points) => `${inUnit(points)} ${unit.name}`;

export function area(squarePoints) {
  const value = squarePoints * UNITS[unit.name].perPoint ** 2;
  return `${value.toLocaleString("en", value < 100 ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 0 })} ${unit.name}²`;
}

// A number that is typed with no unit is in the chosen one.
export const typedLength = (typed) => (/[\d.]$/.test(typed ?? "") ? `${typed}${unit.name}` : typed);

const NUMBER = "-?\\d[\\d,]*(?:\\.\\d+)?";
const value = (text) => +text.replaceAll(",", "");
const IN_POINTS = new RegExp(`\\((${NUMBER}), (${NUMBER})\\)(?= pt| to \\()( pt)?|(${NUMBER}) (sq )?pt\\b(?! type)`, "g");

// Puts the lengths in one of the engine's sentences into the unit. Type keeps its size in points, and `names` stay as they are.
export function withUnit(sentence, names = []) {
  const name = names.find((each) => each.includes(" pt") && sentence.includes(each));
  if (name) return sentence.split(name).map((part) => withUnit(part, names)).join(name);
  return sentence.replace(IN_POINTS, (_, x, y, ending, size, isArea) =>
    (size ? (isArea ? area : length)(value(size)) : `(${inUnit(value(x))}, ${inUnit(value(y))})${ending ? ` ${unit.name}` : ""}`));
}

// Cuts a sentence into parts. Each that is a pair of coordinates has its `place`, in points.
export function partedAtPlaces(sentence) {
  const parts = [];
  let done = 0;
  for (const { 0: text, 1: x, 2: y, index } of sentence.matchAll(IN_POINTS)) {
    if (x === undefined) continue;
    const place = { x: value(x), y: value(y) };
    parts.push({ text: sentence.slice(done, index) }, { text: text.endsWith(" pt") ? text : `${text} pt`, place });
    done = index + text.length;
  }
  return [...parts, { text: sentence.slice(done) }];
}

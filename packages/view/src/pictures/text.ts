/** Labels are set in a monospaced font, so that their size is known without measuring them. */
export const FONT_SIZE = 12;
/** The size of the labels of pins. */
export const PIN_FONT_SIZE = 10;
const PIN_MARGIN = 4;
/** Pixels from one line of a label to the next. */
export const LINE_HEIGHT = 15;
const CHARACTER_WIDTH = 0.61 * FONT_SIZE;

const PRINTABLE_ASCII = /^[ -~]*$/;
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu;
const WIDE =
  /[\u1100-\u115f\u2400-\u2421\u2e80-\ud7a3\uf900-\ufaff\uff00-\uff60\u{10000}-\u{3ffff}]/u;

/** The lines of a text, with a visible sign, such as ␀, for each character that has no glyph. */
export function linesOf(text: string): string[] {
  if (PRINTABLE_ASCII.test(text)) return [text];
  return text.split(/\r?\n/).map((line) => line.replace(UNPRINTABLE, signFor));
}

function signFor(character: string): string {
  const code = character.charCodeAt(0);
  return String.fromCharCode(code < 0x20 ? 0x2400 + code : code === 0x7f ? 0x2421 : 0xfffd);
}

/** The room that a label takes, in pixels. */
export function textSize(text: string): { width: number; height: number } {
  const lines = linesOf(text);
  const columns = lines.reduce((most, line) => Math.max(most, columnsOf(line)), 0);
  return { width: columns * CHARACTER_WIDTH, height: lines.length * LINE_HEIGHT };
}

function columnsOf(line: string): number {
  if (PRINTABLE_ASCII.test(line)) return line.length;
  let columns = 0;
  for (const character of line) columns += WIDE.test(character) ? 2 : 1;
  return columns;
}

/** The room that a pin's label takes inside its node, in pixels. */
export function pinLabelWidth(label: string | undefined): number {
  return label ? (textSize(label).width * PIN_FONT_SIZE) / FONT_SIZE + 2 * PIN_MARGIN : 0;
}

/** The least multiple of `step` that holds `size`. */
export function roundUp(size: number, step: number): number {
  return Math.ceil(size / step) * step;
}

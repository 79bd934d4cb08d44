/** Labels are set in a monospaced font, so that their size is known without measuring them. */
export const FONT_SIZE = 12;
/** The size of the labels of pins. */
export const PIN_FONT_SIZE = 10;
const PIN_MARGIN = 4;
/** Pixels from one line of a label to the next. */
export const LINE_HEIGHT = 15;
/** No node is wider than this unless the user asks, and no label has more lines. */
export const WIDEST = 320;
const MOST_LINES = 10;
const WIDEST_PIN_LABEL = 84;
const WIDEST_NOTE = 240;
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

/** A text that fits a width in pixels, with … where some is left out. */
export function shortened(text: string, width: number, size: number = FONT_SIZE): string {
  const room = Math.floor((width * FONT_SIZE) / size / CHARACTER_WIDTH + 1e-6);
  if (text.length <= room && PRINTABLE_ASCII.test(text)) return text;
  const all = linesOf(text);
  const lines = all.length > MOST_LINES ? [...all.slice(0, MOST_LINES - 1), "…"] : all;
  const fit = (line: string): string => {
    if (columnsOf(line) <= room) return line;
    let [kept, columns] = ["", 0];
    for (const character of line) {
      columns += columnsOf(character);
      if (columns >= room) break;
      kept += character;
    }
    return `${kept}…`;
  };
  return lines.map(fit).join("\n");
}

/** A pin's label as it is drawn. */
export function pinText(label: string): string {
  return shortened(label, WIDEST_PIN_LABEL, PIN_FONT_SIZE);
}

/** The text beside a wire as it is drawn, on one line. */
export function noteText(text: string, width: number = WIDEST_NOTE): string {
  return shortened(linesOf(text).join(" "), width, PIN_FONT_SIZE);
}

/** The width of a text in the small size of pins and notes. */
export function smallWidth(text: string): number {
  return (textSize(text).width * PIN_FONT_SIZE) / FONT_SIZE;
}

/** The room that a pin's label takes inside its node, in pixels. */
export function pinLabelWidth(label: string | undefined): number {
  return label ? smallWidth(pinText(label)) + 2 * PIN_MARGIN : 0;
}

/** The least multiple of `step` that holds `size`. */
export function roundUp(size: number, step: number): number {
  return Math.ceil(size / step) * step;
}

/**
 * The room at each side of a box's label. The label stays in the middle, so both sides get that of the
 * longest name.
 */
export function sideMargin(names: readonly (string | undefined)[]): number {
  return names.reduce(
    (widest, name) => Math.max(widest, name ? pinLabelWidth(name) + PIN_MARGIN : 0),
    2 * PIN_MARGIN,
  );
}

/** Whether a text is only ASCII letters and digits, as most labels are. No format needs to escape those. */
export function isPlainWord(text: string): boolean {
  return /^[a-z\d]+$/i.test(text);
}

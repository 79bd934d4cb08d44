import type { Point } from "../diagram.js";

const ARROWS = new Map<string, Point>([
  ["ArrowLeft", { x: -1, y: 0 }],
  ["ArrowRight", { x: 1, y: 0 }],
  ["ArrowUp", { x: 0, y: -1 }],
  ["ArrowDown", { x: 0, y: 1 }],
]);

/** Straying to the side counts this many times as much as going straight on. */
const SIDEWAYS_COST = 2.5;

/** A viewer that fills this much of the window's height takes keys even when nothing has the focus. */
const MOST_OF_THE_WINDOW = 0.8;

/**
 * Runs the command of each key that is meant for a viewer: one pressed inside it, or with nothing in focus
 * while the viewer is under the pointer or fills the window. Controls keep their own keys, and the browser
 * its shortcuts.
 */
export function watchKeys(
  host: HTMLElement,
  commands: ReadonlyMap<string, () => void>,
  arrow: (direction: Point, shift: boolean) => void,
  signal: AbortSignal,
): void {
  const listener = (event: KeyboardEvent): void => {
    const path = event.composedPath();
    const target = path[0] as Element;
    const isOurs =
      path.includes(host) ||
      (target === document.body &&
        (host.matches(":hover") || host.clientHeight >= MOST_OF_THE_WINDOW * innerHeight));
    if (!isOurs || event.defaultPrevented || event.altKey || belongsTo(target, event.key)) return;
    const isShortcut = event.ctrlKey || event.metaKey;
    const key = isShortcut
      ? `Mod+${event.shiftKey ? "Shift+" : ""}${event.key.toLowerCase()}`
      : event.key;
    const direction = ARROWS.get(key);
    const command = direction ? () => arrow(direction, event.shiftKey) : commands.get(key);
    if (!command) return;
    event.preventDefault();
    command();
  };
  document.addEventListener("keydown", listener, { signal });
}

function belongsTo(control: Element, key: string): boolean {
  if (control.matches("input[type=text], input[type=search]")) return true;
  if (control.matches("select, input[type=range]")) return ARROWS.has(key) || key === "Enter";
  return control.matches("button, input") && (key === " " || key === "Enter");
}

/** The node that an arrow key leads to from a point, given the middle of every node. */
export function nearestTowards(
  from: Point,
  direction: Point,
  middles: Iterable<readonly [number, Point]>,
): number | undefined {
  let best: number | undefined;
  let leastCost = Infinity;
  for (const [node, { x, y }] of middles) {
    const ahead = (x - from.x) * direction.x + (y - from.y) * direction.y;
    const aside = Math.abs((x - from.x) * direction.y - (y - from.y) * direction.x);
    const cost = ahead + SIDEWAYS_COST * aside;
    if (ahead > 0 && cost < leastCost) [best, leastCost] = [node, cost];
  }
  return best;
}

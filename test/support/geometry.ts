/** Runs in a page, and lists each text that covers a node or leaves its own, and each node that is too wide. */
export function faultsOfGeometry(): string[] {
  const root = document.querySelector(".portloom-viewer")?.shadowRoot as ShadowRoot;
  const all = (selector: string) => [...root.querySelectorAll<SVGGraphicsElement>(selector)];
  const bodies = all(".pl-node:not(.pl-open) .pl-body");
  const faults = bodies.length === 0 ? ["Nothing is drawn."] : [];
  for (const body of bodies)
    if (body.getBBox().width > 320) faults.push(`${body.parentElement?.id} is too wide.`);
  const boxes = bodies.map((body) => body.getBoundingClientRect());
  const zoom = all(".world")[0].getCTM()?.a ?? 1;
  for (const text of all(".world text")) {
    const own = text.getBoundingClientRect();
    for (const [at, box] of boxes.entries()) {
      const across = Math.min(own.right, box.right) - Math.max(own.left, box.left);
      const down = Math.min(own.bottom, box.bottom) - Math.max(own.top, box.top);
      if (Math.min(across, down) <= 2 * zoom) continue;
      if (bodies[at].parentElement !== text.parentElement)
        faults.push(`${text.textContent} covers ${bodies[at].parentElement?.id}.`);
      else if (across < own.width - zoom) faults.push(`${text.textContent} is clipped.`);
    }
  }
  return faults;
}

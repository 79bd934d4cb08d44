const LIGHT = `color-scheme: light; --panel: #f7f9fc; --line: #dde3ee; --dots: #dfe5ef;
  --matched: #c27c00; --removed: #d62839; --added: #0f9152; --high: #2563eb;`;
const DARK = `color-scheme: dark; --panel: #161d2b; --line: #2a3448; --dots: #212a3b;
  --matched: #f5c04a; --removed: #ff6b7a; --added: #46d98f; --high: #62b0ff;`;

/** The viewer's own styles, which build on those of the shapes. */
export const VIEWER_STYLES: string = `
:host { all: initial; display: block; position: relative; height: 100%; min-height: 360px;
  container-type: inline-size; }
* { box-sizing: border-box; }
[hidden] { display: none !important; }
.portloom { ${LIGHT} --mono: ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
  position: absolute; inset: 0; display: grid; overflow: hidden;
  grid-template: minmax(0, 1fr) auto / minmax(0, 1fr) 240px;
  font: 13px/1.45 system-ui, sans-serif; color: var(--pl-text); background: var(--pl-background); }
.portloom[data-theme=dark] { ${DARK} }
@media (prefers-color-scheme: dark) { .portloom[data-theme=auto] { ${DARK} } }

button, select, input { font: inherit; color: inherit; accent-color: var(--pl-accent); margin: 0; }
button, select, input[type=text], input[type=search] { height: 30px; padding: 0 9px; min-width: 0;
  border: 1px solid var(--line); border-radius: 7px; background: var(--pl-background); }
.tools button, .icon { flex: none; }
button { display: inline-flex; align-items: center; cursor: pointer; }
button:hover { background: var(--pl-fill); }
button:disabled { opacity: 0.4; pointer-events: none; }
:focus-visible { outline: 2px solid var(--pl-accent); outline-offset: -2px; }
[aria-invalid] { outline: 2px solid var(--pl-failed); outline-offset: -2px; }
p, small, dt { margin: 0; color: var(--pl-muted); font-weight: 400; }
p.problem { color: var(--pl-failed); overflow-wrap: anywhere; }
.icon { width: 14px; height: 14px; fill: none; stroke: currentColor; stroke-width: 1.5;
  stroke-linecap: round; stroke-linejoin: round; }
.group { display: flex; }
.group > :not(:first-child) { margin-left: -1px; border-start-start-radius: 0; border-end-start-radius: 0; }
.group > :not(:last-child) { border-start-end-radius: 0; border-end-end-radius: 0; }

.stage { position: relative; display: grid; grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
  background: radial-gradient(var(--dots) 1px, transparent 1.2px) 0 0 / 20px 20px; }
.tools { display: flex; gap: 8px; padding: 12px 12px 4px; }
.search { position: relative; flex: 0 1 220px; min-width: 60px; margin-right: auto; }
.search input { width: 100%; }
.search ul { position: absolute; z-index: 2; top: 34px; width: 100%; max-height: 280px; margin: 0;
  padding: 4px; overflow: auto; border: 1px solid var(--line); border-radius: 8px;
  background: var(--panel); box-shadow: 0 8px 24px #0003; }
.search li { display: flex; justify-content: space-between; gap: 8px; padding: 4px 8px;
  border-radius: 5px; overflow-wrap: anywhere; cursor: pointer; }
.search li:hover, .search [aria-selected=true] { background: var(--line); }
.notice { justify-self: start; margin: 0 12px 12px; padding: 6px 12px;
  border: 1px solid var(--line); border-radius: 8px; background: var(--panel); }
.notice:empty { position: absolute; opacity: 0; pointer-events: none; }

.canvas { position: relative; overflow: hidden; cursor: grab; touch-action: none; user-select: none; }
.canvas > svg { position: absolute; width: 100%; height: 100%; }
.canvas:focus-visible { outline: 1px solid var(--line); }
[aria-busy=true] .canvas { cursor: progress; opacity: 0.5; transition: opacity 0.2s 0.2s; }
.far :is(.pl-wire, .pl-body, .pl-stroke), .sketch path { vector-effect: non-scaling-stroke; stroke-width: 0.75; }
.sketch .wires { fill: none; stroke: var(--pl-wire); stroke-width: 0.4; opacity: 0.6; }
.sketch .inner { fill: var(--pl-fill); stroke: var(--pl-stroke); }
.sketch .input { fill: var(--pl-input); stroke: var(--pl-input-stroke); }
.sketch .output { fill: var(--pl-output); stroke: var(--pl-output-stroke); }
.overview { position: absolute; right: 12px; bottom: 12px; max-width: 40%; border-radius: 3px; cursor: pointer;
  background: var(--panel); box-shadow: 0 0 0 6px var(--panel), 0 0 0 7px var(--line); }
.overview svg { display: block; width: 100%; height: 100%; opacity: 0.7; will-change: transform; }
.frame { position: absolute; min-width: 3px; min-height: 3px; outline: 1.5px solid var(--pl-accent);
  background: color-mix(in srgb, var(--pl-accent) 15%, transparent); will-change: transform; }
.pl-node, .pl-net { cursor: pointer; }
.halo { fill: transparent; stroke-width: 1.25; }
.reach { fill: none; stroke: transparent; stroke-width: 9; }
.values { pointer-events: none; }
.values .pl-note { font-weight: 600; }
.values .high { fill: var(--high); }
.pl-net.high { --pl-wire: var(--high); }
.pl-net.high .pl-wire { stroke-width: 2; }
.far .pl-net.high .pl-wire { stroke-width: 1.25; }
.pl-net.hovered, .pl-net.selected { --pl-wire: var(--pl-text); }
.pl-net.selected .pl-wire { stroke-width: 3; }
.pl-net.removed { --pl-wire: var(--removed); opacity: 0.6; pointer-events: none; }
.pl-net.removed .pl-wire { stroke-width: 1.25; stroke-dasharray: 4 4; }
.hovered { --tint: var(--pl-muted); }
.matched { --tint: var(--matched); }
.removed { --tint: var(--removed); }
.added, .fresh { --tint: var(--added); }
.offered { --tint: var(--matched); }
:is(.hovered:not(.pl-open), .matched, .removed, .added, .offered, .fresh) > .halo { fill: var(--tint); fill-opacity: 0.14; }
.pl-node:is(.matched, .removed, .added, .offered, .fresh) { --pl-stroke: var(--tint);
  --pl-fill: color-mix(in srgb, var(--tint) 22%, var(--pl-background)); }
.pl-node.removed .pl-body { stroke-dasharray: 4 3; }
.selected > .halo { stroke: var(--pl-accent); stroke-width: 2; }
.more circle { fill: var(--pl-accent); }
.more path { stroke: var(--pl-background); stroke-width: 1.5; }

aside { display: flex; flex-direction: column; overflow: auto; border-left: 1px solid var(--line);
  background: var(--panel); }
section { padding: 16px; }
section:not([hidden]) + section { border-top: 1px solid var(--line); }
h2 { margin: 0 0 10px; font-size: 11px; letter-spacing: 0.07em; text-transform: uppercase;
  color: var(--pl-muted); }
h3 { margin: 0 0 8px; font: 600 14px var(--mono); overflow-wrap: anywhere; white-space: pre-wrap; }
dl { display: grid; grid-template-columns: 44px minmax(0, 1fr); gap: 6px 8px; margin: 0 0 10px;
  align-items: baseline; }
dd { display: flex; flex-wrap: wrap; gap: 4px; margin: 0; font: 12px var(--mono); overflow-wrap: anywhere; }
dd button { height: auto; padding: 2px 6px; border-radius: 5px; text-align: left; }
.heading { display: flex; justify-content: space-between; align-items: start; }
.fields { display: grid; grid-template-columns: minmax(0, 1fr); gap: 6px; max-height: 240px; overflow: auto; }
.fields label { display: flex; justify-content: space-between; align-items: center; gap: 8px;
  min-height: 24px; font-family: var(--mono); }
.fields span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.fields :is(input[type=text], select, output) { flex: 0 0 104px; width: 104px; text-align: right; }
.actions { display: flex; justify-content: space-between; align-items: center; gap: 8px; margin: 10px 0; }
.matches { display: grid; grid-template-columns: minmax(0, 1fr); gap: 4px; max-height: 300px; overflow: auto; }
.matches button { justify-content: space-between; gap: 8px; height: auto; min-height: 28px; text-align: left; }
.matches small { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; font-family: var(--mono); }
.mismatch { margin-top: 4px; font-size: 12px; }
.mismatch strong { color: var(--pl-text); }
output { padding: 0 10px; font-weight: 600; color: var(--pl-output-stroke); overflow: hidden;
  text-overflow: ellipsis; white-space: nowrap; }

footer { grid-column: 1 / -1; display: flex; align-items: center; gap: 16px; padding: 8px 16px 8px 12px;
  border-top: 1px solid var(--line); background: var(--panel); font-variant-numeric: tabular-nums; }
.step { display: grid; flex: 0 1 170px; min-width: 80px; color: var(--pl-muted); }
.rule { font: 600 14px/1.45 var(--mono); color: var(--pl-text); overflow: hidden;
  text-overflow: ellipsis; white-space: nowrap; }
.timeline { flex: 1; display: grid; min-width: 60px; }
.timeline input { width: 100%; height: 16px; }
.plot { height: 36px; margin: 0 8px; }
.plot svg { display: block; width: 100%; height: 100%; overflow: visible; }
.plot polygon { fill: var(--pl-accent); opacity: 0.14; }
.plot polyline, .cursor { fill: none; stroke: var(--pl-accent); stroke-width: 1.5;
  vector-effect: non-scaling-stroke; }
.cursor { stroke: var(--pl-text); stroke-width: 1; }
.key { display: grid; gap: 2px; justify-items: end; }
.cost { font-weight: 600; }
.legend { display: flex; gap: 9px; font-size: 11px; color: var(--pl-muted); white-space: nowrap; }
.legend span::before { content: ""; display: inline-block; width: 8px; height: 8px; margin-right: 4px;
  border-radius: 2px; background: var(--tint); }

@container (max-width: 640px) {
  .portloom { grid-template: minmax(0, 1fr) fit-content(32%) auto / minmax(0, 1fr); }
  aside { border-left: 0; border-top: 1px solid var(--line); }
  section { padding: 10px 12px; }
  .fields { grid-template-columns: repeat(2, minmax(0, 1fr)); column-gap: 16px; }
  .tools { gap: 5px; padding: 8px 8px 4px; }
  .tools select { flex: none; }
  .tools .group > :not(:last-child) { display: none; }
  .tools .group > :last-child { border-radius: 7px; }
  footer { flex-wrap: wrap; gap: 4px 12px; }
  .step { flex: 1; }
  .timeline { order: 1; flex: 100%; }
  .plot { height: 22px; }
  .legend { display: none; }
}`;

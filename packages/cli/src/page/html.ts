import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { DATA_ID, type PageData, WORKER_ID } from "./data.js";
import type { Piece } from "./packed-trace.js";
import { layoutWorker, pageScript } from "./script.js";

const STYLE = "html, body, main { height: 100%; margin: 0; font-family: system-ui, sans-serif; }";

/** A document that needs nothing else, and the content security policy that is written in it. */
export interface Page {
  readonly html: string;
  readonly policy: string;
}

/** The viewer and its data as one page, which may run that script alone and fetch nothing. */
export async function pageOf(
  title: string,
  data: PageData,
  pieces: readonly Piece[] = [],
): Promise<Page> {
  // Either sequence would change where the HTML parser ends the element.
  const script = (await pageScript()).replace(/<(?=\/script|!--)/gi, "\\x3C");
  const json = (value: unknown): string => JSON.stringify(value).replaceAll("<", "\\u003c");
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(STYLE)}`,
    "worker-src blob:",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title.replaceAll("&", "&amp;").replaceAll("<", "&lt;")} - portloom</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<main>Loading. This page needs JavaScript.</main>
<script type="application/json" id="${DATA_ID}">${json(data)}</script>
${pieces.map((piece) => zipped('class="piece"', JSON.stringify(piece))).join("")}${zipped(`id="${WORKER_ID}"`, await layoutWorker())}<script>${script}</script>
</body>
</html>
`;
  return { html, policy };
}

function zipped(attribute: string, content: string | Uint8Array): string {
  return `<script type="application/gzip" ${attribute}>${gzipSync(content).toString("base64")}</script>\n`;
}

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

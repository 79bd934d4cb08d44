/** The content of an element that `pageOf` has compressed. It runs in the browser. */
export function unzip({ textContent }: Element): Response {
  const text = atob(textContent);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

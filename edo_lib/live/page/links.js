// A shared link holds the code of some cells in its fragment, which is never sent to a server.
// The format is "#code=", followed by a JSON list of [cell id, code], compressed by zlib and then
// encoded as base64url. The checksum of zlib reveals a link that was cut or changed.
const PREFIX = "#code=";
const MAX_BYTES = 100_000;

export class TooLongError extends Error {}

export async function linkTo(codeByCell) {
  const json = new Blob([JSON.stringify([...codeByCell])]);
  if (json.size > MAX_BYTES) throw new TooLongError();
  const compressed = await read(json.stream().pipeThrough(new CompressionStream("deflate")));
  const base64 = btoa(Array.from(compressed, (byte) => String.fromCharCode(byte)).join(""));
  const base64url = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(PREFIX + base64url, location.href).href;
}

export function holdsCode(fragment) {
  return fragment.startsWith(PREFIX);
}

// Return a Map from cell ids to code, or throw if the link is damaged.
export async function codeIn(fragment) {
  const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  const compressed = new Blob([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))]);
  const json = await read(compressed.stream().pipeThrough(new DecompressionStream("deflate")));
  const codeByCell = new Map(JSON.parse(new TextDecoder().decode(json)));
  const isText = (value) => typeof value === "string";
  if (codeByCell.size === 0 || ![...codeByCell].flat().every(isText)) {
    throw new TypeError("The link holds no code.");
  }
  return codeByCell;
}

// A short link could unpack to gigabytes, so reading stops at the limit.
async function read(stream) {
  let size = 0;
  const limit = new TransformStream({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MAX_BYTES) throw new TooLongError();
      output.enqueue(chunk);
    },
  });
  return new Uint8Array(await new Response(stream.pipeThrough(limit)).arrayBuffer());
}

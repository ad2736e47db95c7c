// The worker that holds Python. Its first message brings all the files, and each later one the code
// of a cell.

// Pyodide asks for its files under this address, which the worker answers itself.
const BASE = "https://files.invalid/";
let runCell; // a promise of the function `edo_lib.live.cells.run_cell`

self.onmessage = async ({ data }) => {
  if (data.files) {
    runCell = startPython(data.files);
    return;
  }
  try {
    const run = await runCell;
    postMessage({ type: "began" });
    const send = (kind, text, svg) => postMessage({ type: "output", kind, text, svg });
    postMessage({ type: "ended", succeeded: run(data.code, send) });
  } catch (error) {
    postMessage({ type: "crashed", reason: String(error?.message ?? error).slice(-300) });
  }
};

async function startPython(packedFiles) {
  const open = (name) => unpack(packedFiles[name], name);
  const importModule = async (name) => {
    const source = encodeURIComponent(await open(name).text());
    return import(`data:text/javascript;charset=utf-8,${source}`);
  };
  self.fetch = async (url) => {
    const name = String(url).replace(BASE, "");
    if (!Object.hasOwn(packedFiles, name)) throw new TypeError(`${url} is not part of the book.`);
    return open(name);
  };
  const { loadPyodide } = await importModule("pyodide.mjs");
  const pyodide = await loadPyodide({
    indexURL: BASE,
    packageBaseUrl: BASE,
    createPyodideModule: (await importModule("pyodide.asm.mjs")).default,
    lockFileContents: await open("pyodide-lock.json").text(),
    stdin: () => null,
  });
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const name of ["packages.zip", "library.zip"]) {
    pyodide.unpackArchive(await open(name).arrayBuffer(), "zip", { extractDir });
  }
  return pyodide.pyimport("edo_lib.live.cells").run_cell;
}

// Undo base64 and gzip.
function unpack(base64, name) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const content = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const type = name.endsWith(".wasm") ? "application/wasm" : "application/octet-stream";
  return new Response(content, { headers: { "Content-Type": type } });
}

// The page's one Python. It runs in a worker, so that the page stays responsive and can stop it.

export class StoppedError extends Error {}

export class Python {
  #scriptUrls;
  #files; // a promise of what the scripts hold
  #worker;
  #jobs = []; // the first one is being worked on

  constructor(scriptUrls) {
    this.#scriptUrls = scriptUrls;
  }

  // Run the code after any earlier jobs, and resolve to whether it ended without an error.
  run(code, { onStatus, onOutput }) {
    return new Promise((resolve, reject) => {
      this.#jobs.push({ code, onStatus, onOutput, resolve, reject });
      if (this.#jobs.length === 1) this.#beginJob();
      else onStatus("Waiting for another cell…");
    });
  }

  // A busy worker receives no messages, so it can only be ended. The next job starts a new one.
  stop(reason = new StoppedError()) {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const job of this.#jobs.splice(0)) job.reject(reason);
  }

  async #beginJob() {
    const [job] = this.#jobs;
    job.onStatus(this.#worker ? "Running…" : "Starting Python…");
    if (!this.#worker) {
      try {
        const files = await (this.#files ??= loadFiles(this.#scriptUrls));
        if (job !== this.#jobs[0]) return; // it was stopped meanwhile
        this.#worker = this.#startWorker(files);
      } catch (error) {
        this.#files = undefined; // the next Run tries again
        return this.stop(error);
      }
    }
    this.#worker.postMessage({ code: job.code });
  }

  #startWorker({ source, files }) {
    // A page in a folder may not load a worker from a file. A worker from a data URL also has an
    // origin of its own, so a cell's code cannot reach the site's cookies or storage.
    const address = `data:text/javascript;charset=utf-8,${encodeURIComponent(source)}`;
    const worker = new Worker(address, { type: "module" });
    const whileCurrent = (handle) => (event) => worker === this.#worker && handle(event);
    worker.onmessage = whileCurrent(({ data }) => this.#receive(data));
    worker.onerror = whileCurrent(({ message }) => this.#crash(message ?? "no reason given"));
    worker.postMessage({ files });
    return worker;
  }

  #receive(message) {
    const [job] = this.#jobs;
    if (!job) return;
    if (message.type === "began") job.onStatus("Running…");
    if (message.type === "output") job.onOutput(message);
    if (message.type === "crashed") this.#crash(message.reason);
    if (message.type === "ended") {
      this.#jobs.shift().resolve(message.succeeded);
      if (this.#jobs.length > 0) this.#beginJob();
    }
  }

  #crash(reason) {
    this.stop(new Error(`Python has crashed (${reason}). The next Run starts it again.`));
  }
}

// A page in a folder may not fetch files, but it may load scripts. Each script hands over its
// content in an event on its own element.
async function loadFiles(scriptUrls) {
  const [runtime, library] = await Promise.all(scriptUrls.map(contentOfScript));
  return { source: runtime.worker, files: { ...runtime.files, ...library.files } };
}

function contentOfScript(url) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url });
    script.addEventListener("edo-content", (event) => resolve(event.detail));
    script.onload = script.onerror = () => {
      script.remove();
      const name = new URL(url).pathname.split("/").at(-1);
      const cause = `Python could not be loaded, because the file ${name} is missing or damaged.`;
      // This has no effect if the content has arrived.
      reject(new Error(`${cause} Check your connection, or that your copy of the book is whole.`));
    };
    document.head.append(script);
  });
}

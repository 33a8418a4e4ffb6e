// Sends the page's assumptions to the server, and shows the HTML that it renders.

/** @typedef {{ html?: string, stage?: string, fraction?: number, errors?: Record<string, string> }} Message */

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) {
    throw new Error(`The page has no ${id}.`);
  }
  return found;
}

const form = element("controls", HTMLFormElement);
const results = element("results", HTMLDivElement);
const status = element("status", HTMLSpanElement);
const progress = element("progress", HTMLProgressElement);
const typingPause = 120;

let running = new AbortController();
let timer = 0;

/**
 * @param {string} path
 * @param {AbortSignal} [signal]
 */
function post(path, signal) {
  const data = new FormData(form);
  const lists = { defaulters: data.getAll("defaulters"), bidders: data.getAll("bidders") };
  const body = JSON.stringify({ ...Object.fromEntries(data), ...lists });
  return fetch(path, { method: "POST", headers: { "Content-Type": "application/json" }, body, signal });
}

/**
 * An answer is a line of JSON for each step of progress, and then one with the result.
 * @param {Response} response
 * @returns {AsyncGenerator<Message>}
 */
async function* messages(response) {
  if (!response.ok || !response.body) {
    yield { errors: { model: await response.text() } };
    return;
  }
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop() ?? "";
    yield* lines.map((line) => JSON.parse(line));
  }
}

/** @param {Record<string, string>} errors */
function showErrors(errors) {
  for (const fault of document.querySelectorAll(".fault")) {
    const field = fault.id.replace(/-error$/, "");
    fault.textContent = errors[field] ?? "";
    document.getElementById(field)?.setAttribute("aria-invalid", String(field in errors));
  }
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 * @returns {Promise<boolean>} whether a result was shown
 */
async function show(path, signal) {
  for await (const message of messages(await post(path, signal))) {
    signal.throwIfAborted();
    if (message.stage !== undefined) {
      status.textContent = `Market cost is shown. Credit cost follows. ${message.stage}.`;
      progress.value = message.fraction ?? 0;
      continue;
    }
    showErrors(message.errors ?? {});
    if (message.html !== undefined) {
      results.innerHTML = message.html;
      results.classList.remove("stale");
      return true;
    }
  }
  return false;
}

async function refresh() {
  const { signal } = running;
  try {
    let shown = await show("/market", signal);
    if (shown && form.dataset.credit === "yes") {
      status.textContent = "Market cost is shown. Credit cost follows.";
      progress.value = 0;
      progress.hidden = false;
      shown = await show("/credit", signal);
    }
    status.textContent = shown ? "Up to date." : "Not up to date: see the message.";
  } catch (failure) {
    if (signal.aborted) {
      return;
    }
    status.textContent = `The server does not answer (${failure}). Start "closeout serve" again.`;
  }
  progress.hidden = true;
}

function changed() {
  running.abort();
  running = new AbortController();
  results.classList.add("stale");
  status.textContent = "Working.";
  progress.hidden = true;
  clearTimeout(timer);
  timer = setTimeout(refresh, typingPause);
}

async function download() {
  /** @type {Message & { model?: string }} */
  const answer = await (await post("/model")).json();
  showErrors(answer.errors ?? {});
  if (answer.model !== undefined) {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([answer.model], { type: "application/json" }));
    link.download = "what-if.json";
    link.click();
    URL.revokeObjectURL(link.href);
  }
}

for (const slider of form.querySelectorAll("input")) {
  if (slider.dataset.for) {
    const box = element(slider.dataset.for, HTMLInputElement);
    slider.addEventListener("input", () => (box.value = slider.value));
    box.addEventListener("input", () => (slider.value = box.value));
  }
}
form.addEventListener("input", changed);
form.addEventListener("reset", changed);
form.addEventListener("submit", (event) => event.preventDefault());
element("download", HTMLButtonElement).addEventListener("click", () =>
  download().catch((failure) => showErrors({ model: `The model could not be downloaded (${failure}).` })),
);
changed();

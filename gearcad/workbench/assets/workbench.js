// Joins the form, the server and the view.
"use strict";

const byId = (id) => document.getElementById(id);
const viewer = new Viewer(byId("viewer"));
let form, folder, timer;
// Aborted whenever the design changes, so that an old answer never shows under new keys.
let current = new AbortController();

class Refusal extends Error {}

async function post(action, body, signal) {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(`api/${action}`, { method: "POST", headers, body: JSON.stringify(body), signal });
  if (response.status === 422) throw Object.assign(new Refusal(), await response.json());
  if (!response.ok) throw new Error(await response.text());
  return response;
}

function showProblems(problems) {
  form?.mark(problems);
  byId("problems").replaceChildren(
    ...problems.map(({ key, message }) => element("li", { className: "error" }, key ? `${key}: ${message}` : message)),
  );
}

// Runs one request, with its status line and its errors. Resolves to whether it succeeded.
async function attempt(status, work) {
  byId("status").textContent = status;
  try {
    await work();
    showProblems([]);
    return true;
  } catch (error) {
    if (error.name === "AbortError") return true;
    showProblems(error.problems ?? [{ key: "", message: `The server did not answer: ${error.message}` }]);
    return false;
  } finally {
    byId("status").textContent = "";
  }
}

async function show(page) {
  // Both fragments are escaped by the server, which also writes them into reports.
  byId("verdict").innerHTML = page.verdict;
  byId("sheets").innerHTML = page.sheets;
  byId("result").classList.remove("stale");
  await Promise.all([viewer.show(page.scene), drawPlots(byId("plots"), page.plots)]);
}

const design = () => ({ keys: form.keys, folder });

async function preview() {
  const signal = current.signal;
  const shown = await attempt("Checking", async () => show(await (await post("preview", design(), signal)).json()));
  if (!shown) byId("result").classList.add("stale");
}

function changed() {
  current.abort();
  current = new AbortController();
  clearTimeout(timer);
  timer = setTimeout(preview, 200);
}

async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const whole = (rest + chunk.value).split("\n");
    rest = whole.pop();
    yield* whole.map((line) => JSON.parse(line));
  }
}

async function sweep() {
  byId("sweep").disabled = true;
  Object.assign(byId("progress"), { hidden: false, value: 0 });
  await attempt("Sweeping", async () => {
    for await (const message of lines(await post("sweep", design(), current.signal))) {
      if (message.problems) throw Object.assign(new Refusal(), message);
      if (message.verdict) return show(message);
      byId("progress").value = message.share;
      byId("status").textContent = message.task;
    }
    throw new Error("the sweep broke off");
  });
  byId("sweep").disabled = false;
  byId("progress").hidden = true;
}

const download = (format) =>
  attempt("Building", async () => {
    const response = await post("download", { ...design(), format });
    const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
    const href = URL.createObjectURL(await response.blob());
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });

const openSource = () =>
  attempt("Opening", async () => {
    const opened = await (await post("open", JSON.parse(byId("source").value))).json();
    folder = opened.folder;
    form.edit(opened.keys);
    changed();
  });

attempt("Loading", async () => {
  const { templates, files, schema } = await (await post("catalog", {})).json();
  form = new DesignForm(byId("form"), schema, changed);
  const group = (label, field, names) =>
    element("optgroup", { label }, ...names.map((name) => new Option(name, JSON.stringify({ [field]: name }))));
  byId("source").append(group("Templates", "template", Object.keys(templates)), group("Files", "file", files));
  byId("source").value = JSON.stringify({ template: "helical-pair" });
  byId("source").onchange = openSource;
  byId("sweep").onclick = sweep;
  document.querySelectorAll("[data-format]").forEach((button) => (button.onclick = () => download(button.dataset.format)));
  await openSource();
});

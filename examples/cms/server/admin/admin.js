import { buildForm, element } from "./form.js";

const mediaType = "application/vnd.api+json";
const pageSize = 20;
const $ = (id) => document.getElementById(id);

let offset = 0;
let shown = null; // The open form: its node's id, if it has one, and its changes.
let opening = 0; // Counts calls of open, so that a slow answer cannot replace a later one.

async function api(method, path, data) {
  const response = await fetch(`/api/${path}`, {
    method,
    headers: { Accept: mediaType, ...(data && { "Content-Type": mediaType }) },
    body: data && JSON.stringify({ data }),
  });
  const answer = response.headers.get("Content-Type") === mediaType ? await response.json() : {};
  if (!response.ok) throw new Error(answer.errors?.[0].detail ?? `The server answered ${response.status}.`);
  return answer;
}

// handler makes an event handler that shows its failure on the page.
const handler = (action) => async (event) => {
  if (event) {
    event.preventDefault();
    $("problem").textContent = $("notice").textContent = "";
  }
  try {
    await action();
  } catch (error) {
    $("problem").textContent = error.message;
  }
};

function row({ id, attributes }) {
  const state = attributes.status ? "published" : "draft";
  const button = element("button", { value: id, onclick: handler(() => open(id)) },
    element("span", { className: "title" }, attributes.title),
    element("span", { className: "quiet" }, attributes.bundle),
    element("span", { className: `badge ${state}` }, state));
  return element("li", {}, button);
}

async function list(from = offset) {
  const { data, meta } = await api("GET", `node?sort=-id&fields[node]=title,bundle,status&page[offset]=${from}&page[limit]=${pageSize + 1}`);
  if (data.length === 0 && from > 0) return list(from - pageSize);
  offset = from;
  $("nodes").replaceChildren(...data.slice(0, pageSize).map(row));
  $("total").textContent = meta?.total ?? "";
  $("empty").hidden = data.length > 0;
  $("prev").disabled = offset === 0;
  $("next").disabled = data.length <= pageSize;
  $("pages").hidden = $("prev").disabled && $("next").disabled;
  refresh();
}

function refresh() {
  $("editor").hidden = !shown;
  $("hint").hidden = Boolean(shown);
  for (const button of $("nodes").querySelectorAll("button")) button.ariaCurrent = String(button.value === shown?.id);
}

// open shows the form of a node, or of a new one if there is no id.
async function open(id) {
  const turn = ++opening;
  const path = id ? `node/${id}` : "node";
  const [{ meta }, stored] = await Promise.all([api("GET", `schema/${path}`), id && api("GET", path)]);
  if (turn !== opening) return;
  const node = stored?.data;
  const editable = !node || node.meta.allowed.includes("update");
  const { rows, changes } = buildForm(meta.schema, node && { id, ...node.attributes }, editable);
  shown = { id, changes };
  $("heading").textContent = node ? node.attributes[meta.schema["x-label-field"]] : "New item";
  $("fields").replaceChildren(...rows);
  $("save").hidden = !editable;
  $("delete").hidden = !node?.meta.allowed.includes("delete");
  $("notice").textContent = editable ? "" : "You may read this, but not change it.";
  refresh();
}

async function save() {
  const { id, changes } = shown;
  $("save").disabled = true;
  try {
    const { data } = await api(id ? "PATCH" : "POST", id ? `node/${id}` : "node", { type: "node", id, attributes: changes() });
    await open(data.id);
    await list(id ? offset : 0);
    $("notice").textContent = "Saved.";
  } finally {
    $("save").disabled = false;
  }
}

async function remove() {
  if (!confirm("Delete this item for good?")) return;
  await api("DELETE", `node/${shown.id}`);
  shown = null;
  await list();
}

$("editor").onsubmit = handler(save);
$("delete").onclick = handler(remove);
$("prev").onclick = handler(() => list(offset - pageSize));
$("next").onclick = handler(() => list(offset + pageSize));
$("new")?.addEventListener("click", handler(() => open()));
handler(list)();

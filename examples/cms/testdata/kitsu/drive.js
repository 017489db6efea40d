// Drives a running CMS with kitsu: node drive.js URL AUTHOR_COOKIE EDITOR_COOKIE
import assert from "node:assert/strict";
import Kitsu from "kitsu";

const [url, ...cookies] = process.argv.slice(2);
assert.equal(new URL(url).hostname, "127.0.0.1"); // Without a baseURL, kitsu calls a public service.

const [author, editor] = cookies.map((Cookie) =>
  new Kitsu({ baseURL: `${url}/api`, pluralize: false, headers: { Cookie }, axiosOptions: { proxy: false } }));
const titles = async (params) => (await author.get("node", { params })).data.map((node) => node.title);

const { data: apples } = await author.post("node", { title: "Apples" });
const { data: bananas } = await author.post("node", { title: "Bananas", bundle: "page" });
await author.post("node", { title: "Cherries 100%" });
assert.equal(apples.bundle, "article");

assert.deepEqual(await titles({ sort: "-title", page: { limit: 2, offset: 1 }, fields: { node: "title" } }), ["Bananas", "Apples"]);
assert.deepEqual(await titles({ filter: { bundle: "page" } }), ["Bananas"]);
assert.deepEqual(await titles({ filter: { title: { operator: "CONTAINS", value: "%" } } }), ["Cherries 100%"]);

await assert.rejects(author.patch("node", { id: apples.id, status: true }),
  (error) => error.errors[0].source.pointer === "/data/attributes/status");
await editor.patch("node", { id: apples.id, status: true, editorial_notes: "Ripe." });

const { data: { meta, ...seen } } = await author.get(`node/${apples.id}`);
assert.equal(seen.status, true);
assert.ok(!("editorial_notes" in seen));
assert.ok(meta.allowed.includes("update"));
await author.patch("node", { ...seen, body: "Sent back whole." });
assert.equal((await editor.get(`node/${apples.id}`)).data.editorial_notes, "Ripe.");

await author.delete("node", bananas.id);
await assert.rejects(author.get(`node/${bananas.id}`), (error) => error.response.status === 404);

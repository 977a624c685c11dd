// Our server against independent implementations: the TypeScript SDK's client and the conformance suite.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

const SCENARIOS = [
  "server-initialize",
  "ping",
  "tools-list",
  "resources-list",
  "prompts-list",
  "server-sse-multiple-streams",
  "dns-rebinding-protection",
];
const TOOLS = ["get_diagnostics", "read_guidance", "record_strategy", "sample_examples", "submit_candidate"];

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const command = here("../../.venv/bin/asys-mcp");
const model = readFileSync(here("../../problems/gclm/seed/model.py"), "utf8");
const home = mkdtempSync(join(tmpdir(), "asys-conformance-"));
const serve = ["serve", "gclm", "--home", home, "--budget", "5"];
let server, url;

before(async () => {
  server = spawn(command, [...serve, "--http", "--port", "0"], {
    stdio: ["ignore", "pipe", "inherit"],
    env: { ...process.env, ASYS_TOKEN: undefined },
  });
  [url] = await once(createInterface(server.stdout), "line", { signal: AbortSignal.timeout(120_000) });
});

after(async () => {
  if (server.kill()) await once(server, "exit");
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
});

for (const scenario of SCENARIOS) {
  test(`conformance scenario ${scenario}`, async () => {
    const suite = here("node_modules/.bin/conformance");
    const { stdout } = await promisify(execFile)(suite, ["server", "--url", url, "--scenario", scenario]);
    assert.match(stdout, /Passed: ([1-9]\d*)\/\1, 0 failed/);
  });
}

const transports = {
  stdio: () => new StdioClientTransport({ command, args: serve }),
  http: () => new StreamableHTTPClientTransport(new URL(url)),
};

for (const [worker, transport] of Object.entries(transports)) {
  test(`the TypeScript client works an assignment over ${worker}`, async (t) => {
    const client = new Client({ name: "asys-conformance", version: "1" });
    await client.connect(transport());
    t.after(() => client.close());
    const call = (name, args = {}) => client.callTool({ name, arguments: { worker, ...args } });
    const text = async (name, args) => {
      const reply = await call(name, args);
      assert.ok(!reply.isError, reply.content[0].text);
      return reply.content[0].text;
    };

    assert.deepEqual((await client.listTools()).tools.map((tool) => tool.name).sort(), TOOLS);
    assert.match((await client.getPrompt({ name: "worker" })).messages[0].content.text, /read_guidance/);
    assert.match(await text("read_guidance"), /class Candidate/);
    assert.match(await text("sample_examples"), /Strategy s[0-9a-f]{6}/);

    let reply = await text("submit_candidate", { model_py: `# ${worker}\n${model}` });
    const [candidate_id] = reply.match(/\bc[0-9a-f]{6}\b/);
    for (let tries = 0; tries < 5 && reply.includes("still fitting"); tries++) {
      reply = await text("get_diagnostics", { candidate_id });
    }
    assert.match(reply, /scored[^]*physics \d/);

    const [, picture] = (await call("get_diagnostics", { candidate_id, plot: true })).content;
    assert.equal(Buffer.from(picture.data, "base64").toString("latin1", 1, 4), "PNG");
    assert.match(await text("record_strategy", { text: `Add a pole, says ${worker}.` }), /rating \d+/);
    assert.ok((await call("get_diagnostics", { candidate_id: "nonsense" })).isError);
  });
}

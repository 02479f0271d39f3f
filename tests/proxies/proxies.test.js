// /forward-auth behind nginx and Caddy, and WebSockets through them.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, before, test } from "node:test";

import WebSocket from "ws";

import { Server, freePort } from "../graphql-http/server.js";
import { caddy, nginx, shownIn } from "./proxy.js";

// With CORS on, since it answers a preflight with 200, which a proxy would take for yes.
const server = await Server.create(["--cors-origins", "*"]);
after(() => server.remove());

const FILE = `
version: 2
users: [{email: sam@example.com, name: Sam Ødegård, key: u-1}]
workspaces:
  - {name: Recon, grants: [{user: sam@example.com, role: owner}]}
  - {name: Other, grants: [{user: sam@example.com, role: owner}]}`;

async function readerOf(vault, workspace, name, token = {}) {
  const account = await server.createAccount(vault, { name }, token);
  await server.mutate(vault, "addGrant", {
    workspace,
    role: "READ",
    principal: { user: account.id },
  });
  return account;
}

async function signIn() {
  const { user } = await server.query("demo", '{ user(email: "sam@example.com") { id } }');
  const link = await server.query(
    "demo",
    `mutation { createPasswordReset(input: {id: "${user.id}"}) { url } }`,
  );
  const token = link.createPasswordReset.url.match(/grl_reset_[\w-]+/)[0];
  const input = { token, newPassword: "seven lanterns drift upstream" };
  const { accessToken } = await server.mutate(null, "resetPassword", input, "accessToken");
  return { id: user.id, secret: accessToken };
}

let sam, robot, outsider, scoped, rival;
before(async () => {
  await server.createVault("demo", FILE);
  await server.createVault("rival", FILE);
  sam = await signIn();
  robot = await readerOf("demo", "Recon", "Robot");
  outsider = await readerOf("demo", "Other", "Outsider");
  scoped = await readerOf("demo", "Recon", "Scoped", {
    scope: { permissions: ["VIEW_PROJECTS"] },
  });
  rival = await readerOf("rival", "Recon", "Robot");
});

/** What has reached the application behind the proxy. */
const reached = [];
const applicationPort = await freePort();
const application = createServer(async (incoming, response) => {
  const { method, url, headers } = incoming;
  reached.push({ method, url, headers, body: await text(incoming) });
  response.end();
}).listen(applicationPort, "127.0.0.1");
after(() => application.close());

/** Those of the headers that an application could take for the proxy's, and that have a value. */
function identity({ headers }) {
  const all = Object.entries(headers);
  return Object.fromEntries(all.filter(([name, value]) => /^grantline[-_]/.test(name) && value));
}

const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "PROPFIND"];
const PROXIES = [
  { start: nginx, language: "nginx", listen: "listen 8000", at: "listen 127.0.0.1:", down: 500 },
  { start: caddy, language: "caddyfile", listen: ":8000", at: ":", down: 502 },
];

for (const { start, language, listen, at, down } of PROXIES) {
  test(`forward auth behind ${start.name}`, async (t) => {
    const port = await freePort();
    const site = await shownIn("proxies.md", language, {
      [listen]: `${at}${port}`,
      "127.0.0.1:8080": server.address,
      "127.0.0.1:3000": `127.0.0.1:${applicationPort}`,
    });
    t.after((await start(server.folder, port, site)).stop);

    async function send(account, { path = "/", method = "GET", headers = {}, body = "" } = {}) {
      reached.length = 0;
      const credential = account && { authorization: `Bearer ${account.secret}` };
      const all = { ...credential, ...headers, "content-length": body.length };
      const sent = request({ host: "127.0.0.1", port, path, method, headers: all, agent: false });
      const [response] = await once(sent.end(body), "response");
      await text(response);
      return response;
    }
    async function passes(account, options = {}) {
      assert.equal((await send(account, options)).statusCode, 200);
      assert.equal(reached.length, 1);
      return reached[0];
    }
    async function refused(status, account, options = {}) {
      const response = await send(account, options);
      assert.deepEqual([response.statusCode, reached], [status, []], JSON.stringify(options));
      return response;
    }

    await t.test("a user with the permission passes, with their identity", async () => {
      assert.deepEqual(identity(await passes(sam)), {
        "grantline-user-id": sam.id,
        "grantline-user-email": "sam@example.com",
        "grantline-user-key": "u-1",
        "grantline-user-name": "Sam%20%C3%98deg%C3%A5rd",
        "grantline-vault": "demo",
      });
    });

    await t.test("a missing or wrong credential gets 401", async () => {
      assert.match((await refused(401, null)).headers["www-authenticate"], /^Bearer/);
      await refused(401, { secret: "grl_api_wrong" });
    });

    await t.test("a user or a token without the permission gets 403", async () => {
      await refused(403, outsider);
      await refused(403, scoped);
    });

    await t.test("another vault's token gets 403, and so does the operator's", async () => {
      for (const headers of [{}, { "grantline-vault": "demo" }, { "grantline-vault": "rival" }]) {
        await refused(403, rival, { headers });
        await refused(403, { secret: server.operator }, { headers });
      }
    });

    await t.test("every method is guarded, and keeps its body", async () => {
      const headers = { origin: "https://app.example.com", "access-control-request-method": "GET" };
      for (const method of METHODS) {
        const body = ["GET", "HEAD"].includes(method) ? "" : "a body";
        const arrived = await passes(robot, { method, headers, body });
        assert.deepEqual([arrived.method, arrived.body], [method, body]);
        await refused(401, null, { method, headers, body });
        await refused(403, outsider, { method, headers, body });
      }
    });

    await t.test("a forged identity is replaced, even where the true value is empty", async () => {
      const names = ["User-Id", "User-Email", "User-Key", "User-Name", "Vault"];
      const spellings = names.flatMap((name) => [
        `Grantline-${name}`,
        `Grantline_${name.replace("-", "_")}`,
      ]);
      const headers = Object.fromEntries(spellings.map((name) => [name, ["forged", "twice"]]));
      assert.deepEqual(identity(await passes(robot, { headers })), {
        "grantline-user-id": robot.id,
        "grantline-user-name": "Robot",
        "grantline-vault": "demo",
      });
      await refused(401, null, { headers });
    });

    await t.test("the client's query string does not change the question", async () => {
      const questions = [
        [outsider, "/?vault=demo&workspace=Other&permission=view_runs"],
        [outsider, "/%3Fvault=demo&workspace=Other"],
        [rival, "/forward-auth?vault=rival"],
        [scoped, "/?permission=view_projects"],
      ];
      for (const [account, path] of questions) {
        await refused(403, account, { path: String(path) });
        assert.equal((await passes(robot, { path: String(path) })).url, path);
      }
    });

    await t.test("a revocation counts at the next request", async () => {
      const leaver = await readerOf("demo", "Recon", `Leaver ${start.name}`);
      await passes(leaver);
      await server.query(
        "demo",
        `mutation { revokeApiToken(input: {id: "${leaver.tokenId}"}) { deletedId } }`,
      );
      await refused(401, leaver);
    });

    await t.test("nobody gets in while Grantline is down", async () => {
      await server.stop();
      try {
        await refused(down, robot);
        await refused(down, null);
      } finally {
        await server.start();
      }
      await passes(robot);
    });
  });
}

async function assertSocketWorks(url, options = {}) {
  const socket = new WebSocket(url, "graphql-transport-ws", options);
  await once(socket, "open");
  const payload = { Authorization: `Bearer ${robot.secret}` };
  socket.send(JSON.stringify({ type: "connection_init", payload }));
  const [message] = await once(socket, "message");
  socket.terminate();
  assert.equal(JSON.parse(message).type, "connection_ack");
}

test("a WebSocket reaches Grantline through nginx with TLS", async (t) => {
  const [port, key, certificate] = [
    await freePort(),
    join(server.folder, "key"),
    join(server.folder, "cert"),
  ];
  const make =
    "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  execFileSync("openssl", [...make.split(" "), "-keyout", key, "-out", certificate], {
    stdio: "pipe",
  });
  const site = await shownIn("operations.md", "nginx", {
    "listen 443": `listen 127.0.0.1:${port}`,
    "127.0.0.1:8080": server.address,
    "/etc/ssl/access.example.com.pem": certificate,
    "/etc/ssl/private/access.example.com.key": key,
  });
  t.after((await nginx(server.folder, port, site)).stop);
  await assertSocketWorks(`wss://127.0.0.1:${port}/graphql`, { ca: await readFile(certificate) });
});

test("a WebSocket reaches Grantline through Caddy's plain reverse_proxy", async (t) => {
  const port = await freePort();
  t.after(
    (await caddy(server.folder, port, `:${port} {\n\treverse_proxy ${server.address}\n}\n`)).stop,
  );
  await assertSocketWorks(`ws://127.0.0.1:${port}/graphql`);
});

// The graphql-ws client against the real binary.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

import { createClient } from "graphql-ws";
import WebSocket from "ws";

import { Server, until } from "./server.js";

const server = await Server.create(["--client-timeout", "3"]);
after(() => server.remove());

let vaults = 0;

/** A new vault, an account that may read its events, and the present end of its stream. */
async function newVault(token = {}) {
  const slug = `vault-${(vaults += 1)}`;
  await server.createVault(slug);
  const reader = await server.createAccount(slug, { name: "Reader", duties: ["DECIDE"] }, token);
  const { eventCursor: cursor } = await server.query(slug, "{ eventCursor }");
  const addTeam = (name) => server.mutate(slug, "createTeam", { name });
  return { slug, reader, cursor, addTeam };
}

function connect(t, secret, options = {}) {
  const client = createClient({
    url: `ws://${server.address}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams: { Authorization: `Bearer ${secret}` },
    retryAttempts: 0,
    ...options,
  });
  // Disposing of a client whose connection was refused rejects with that refusal.
  t.after(() => Promise.resolve(client.dispose()).catch(() => {}));
  return client;
}

/** Collects what a subscription brings. The client sends `variables` anew when it reconnects. */
function follow(client, cursor, fields = "type vault data") {
  const variables = { after: cursor };
  const query = `subscription($after: String) { events(after: $after) { cursor ${fields} } }`;
  /** @type {{ events: any[], errors: any[], ended: boolean, closed?: any }} */
  const seen = { events: [], errors: [], ended: false };
  const stop = client.subscribe(
    { query, variables },
    {
      next({ data, errors = [] }) {
        seen.errors.push(...errors);
        if (!data?.events) return;
        seen.events.push(data.events);
        variables.after = data.events.cursor;
      },
      error(cause) {
        if (Array.isArray(cause)) seen.errors.push(...cause);
        else seen.closed = cause;
        seen.ended = true;
      },
      complete: () => (seen.ended = true),
    },
  );
  return {
    seen,
    stop,
    async names(count) {
      await until(`${count} events came`, () => seen.events.length >= count || seen.ended);
      return seen.events.map(({ data }) => data.name);
    },
    async errorCodes() {
      await until("the subscription ended", () => seen.ended);
      return seen.errors.map(({ extensions }) => extensions.code);
    },
  };
}

async function ask(client, query) {
  return (await client.iterate({ query }).next()).value;
}

test("a subscription with no cursor begins at the present, and hears only its vault", async (t) => {
  const [vault, other] = [await newVault(), await newVault()];
  await vault.addTeam("Before");
  const { seen } = follow(connect(t, vault.reader.secret), null);
  // The protocol does not say when a subscription has begun.
  let teams = 0;
  await until("an event came", async () => {
    await other.addTeam(`Other ${(teams += 1)}`);
    await vault.addTeam(`After ${teams}`);
    return seen.events.length > 0;
  });
  for (const event of seen.events) {
    assert.deepEqual([event.type, event.vault], ["team.created", vault.slug]);
    assert.match(event.data.name, /^After/);
  }
});

test("a cursor resumes with nothing skipped or repeated", async (t) => {
  const { reader, cursor, addTeam } = await newVault();
  const first = follow(connect(t, reader.secret), cursor);
  await addTeam("One");
  assert.deepEqual(await first.names(1), ["One"]);
  first.stop();

  await addTeam("Two");
  const second = follow(connect(t, reader.secret), first.seen.events[0].cursor);
  await addTeam("Three");
  assert.deepEqual(await second.names(2), ["Two", "Three"]);
});

test("a wrong cursor ends the subscription, and leaves the connection open", async (t) => {
  const [{ reader, cursor, addTeam }, other] = [await newVault(), await newVault()];
  const client = connect(t, reader.secret);
  const good = follow(client, cursor);
  assert.deepEqual(await follow(client, other.cursor).errorCodes(), ["EXPIRED"]);
  assert.deepEqual(await follow(client, "nonsense").errorCodes(), ["BAD_USER_INPUT"]);
  await addTeam("One");
  assert.deepEqual(await good.names(1), ["One"]);
});

test("a bad credential closes the connection, and a weak one is forbidden", async (t) => {
  const { slug, reader, cursor, addTeam } = await newVault();
  await addTeam("One");
  for (const connectionParams of [{ Authorization: "Bearer grl_api_wrong" }, undefined]) {
    const refused = follow(connect(t, "", { connectionParams }), cursor);
    await refused.errorCodes();
    assert.deepEqual([refused.seen.closed?.code, refused.seen.events], [4403, []]);
  }
  assert.deepEqual(await follow(connect(t, reader.secret), cursor).names(1), ["One"]);
  const weak = await server.createAccount(slug, { name: "No duty" });
  assert.deepEqual(await follow(connect(t, weak.secret), cursor).errorCodes(), ["FORBIDDEN"]);
});

test("the operator names a vault in the connection's payload", async (t) => {
  const { slug, cursor, addTeam } = await newVault();
  await addTeam("One");
  const nowhere = follow(connect(t, server.operator), cursor);
  assert.deepEqual(await nowhere.errorCodes(), ["BAD_USER_INPUT"]);
  const connectionParams = { Authorization: `Bearer ${server.operator}`, "Grantline-Vault": slug };
  assert.deepEqual(await follow(connect(t, "", { connectionParams }), cursor).names(1), ["One"]);
});

test("a subscription ends when its token is revoked, and tells nothing later", async (t) => {
  const { slug, reader, cursor, addTeam } = await newVault();
  const events = follow(connect(t, reader.secret), cursor);
  await addTeam("Before");
  await events.names(1);
  await server.query(
    slug,
    `mutation { revokeApiToken(input: {id: "${reader.tokenId}"}) { deletedId } }`,
  );
  await addTeam("After");
  assert.deepEqual(await events.errorCodes(), ["UNAUTHENTICATED"]);
  assert.deepEqual(await events.names(1), ["Before"]);
});

test("a subscription ends when its token expires, though nothing is written", async (t) => {
  const { reader, cursor, addTeam } = await newVault({ expiresAt: new Date(Date.now() + 5000) });
  const events = follow(connect(t, reader.secret), cursor);
  await addTeam("Before");
  assert.deepEqual(await events.names(1), ["Before"]);
  assert.deepEqual(await events.errorCodes(), ["UNAUTHENTICATED"]);
});

test("a query over the socket meets the same checks as over HTTP", async (t) => {
  const { reader } = await newVault();
  const client = connect(t, reader.secret, { lazy: false, onNonLazyError() {} });
  assert.deepEqual(await ask(client, "{ viewer { name } }"), {
    data: { viewer: { name: "Reader" } },
  });
  const code = async (query) => (await ask(client, query)).errors[0].extensions.code;
  assert.equal(
    await code('mutation { createTeam(input: {name: "A"}) { __typename } }'),
    "FORBIDDEN",
  );
  assert.equal(await code("{ noSuchField }"), "BAD_USER_INPUT");
});

test("the client reconnects after a restart, and misses nothing", async (t) => {
  const { reader, cursor, addTeam } = await newVault();
  const closes = [];
  let mayReconnect = false;
  const client = connect(t, reader.secret, {
    retryAttempts: 1,
    retryWait: () => until("the server is back", () => mayReconnect),
    on: { closed: ({ code }) => closes.push(code) },
  });
  const events = follow(client, cursor);
  await addTeam("Before");
  await events.names(1);

  await server.stop();
  await server.start();
  await addTeam("Meanwhile");
  mayReconnect = true;
  await events.names(2);
  await addTeam("After");
  assert.deepEqual(await events.names(3), ["Before", "Meanwhile", "After"]);
  assert.deepEqual(closes, [1001]);
});

async function residentMegabytes() {
  const status = await readFile(`/proc/${server.process?.pid}/status`, "utf8");
  return Number(status.match(/VmRSS:\s*(\d+)/)?.[1]) / 1024;
}

test("a reader that stops reading is dropped, costs little and holds up nobody", async (t) => {
  const { slug, reader, cursor, addTeam } = await newVault();
  const names = Array.from({ length: 900 }, (_, n) => `${n}`.padEnd(200, "x"));
  const document = JSON.stringify({ version: 1, teams: names.map((name) => ({ name })) });
  await server.mutate(slug, "applyAccess", { document });
  const healthy = follow(connect(t, reader.secret), cursor);
  await healthy.names(names.length);
  const before = await residentMegabytes();

  // Long aliases make each event 100 kB, so five subscriptions are owed 450 MB.
  const fields = Array.from({ length: 50 }, (_, n) => `${`a${n}`.padEnd(2000, "x")}: type`).join(
    " ",
  );
  /** @type {WebSocket | undefined} */
  let socket;
  const stalledClient = connect(t, reader.secret, {
    on: { connected: (it) => (socket = it).pause() },
  });
  const stalled = Array.from({ length: 5 }, () => follow(stalledClient, cursor, fields));
  await sleep(1000);
  await addTeam("Meanwhile");
  assert.equal((await healthy.names(names.length + 1)).at(-1), "Meanwhile");
  assert.equal(stalled[0].seen.ended, false);

  let most = before;
  await until("the server hung up", async () => {
    most = Math.max(most, await residentMegabytes());
    // A socket that is not read learns of its end only by writing.
    socket?.ping();
    return stalled[0].seen.ended;
  });
  assert.deepEqual(stalled[0].seen.errors, []);
  assert.ok(most - before < 50, `The server grew from ${before} MB to ${most} MB.`);
  await addTeam("Afterwards");
  assert.equal((await healthy.names(names.length + 2)).at(-1), "Afterwards");
});

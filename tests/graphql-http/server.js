// The real binary, on an empty database in a folder of its own.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export async function freePort() {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (listener.address());
  await once(listener.close(), "close");
  return port;
}

export async function until(what, isTrue) {
  const deadline = Date.now() + 30_000;
  while (!(await isTrue())) {
    assert.ok(Date.now() < deadline, `Waited in vain until ${what}.`);
    await sleep(50);
  }
}

/** Returns once the program listens on the port. It gets no environment but the one in `options`. */
export async function launch(program, args, port, options) {
  const child = spawn(program, args, { stdio: ["ignore", "ignore", "inherit"], ...options });
  const exited = once(child, "exit");
  const stop = async () => {
    child.kill();
    await exited;
  };
  await until(`${program} listens`, () => {
    assert.equal(child.exitCode, null, `${program} has ended.`);
    const socket = connect(port, "127.0.0.1");
    return once(socket, "connect").then(socket.destroy.bind(socket, undefined), () => false);
  }).catch(async (error) => {
    await stop();
    throw error;
  });
  return { pid: child.pid, stop };
}

export class Server {
  operator = randomBytes(32).toString("hex");

  static async create(flags = []) {
    const binary = process.env.GRANTLINE_BINARY;
    assert.ok(binary, "Set GRANTLINE_BINARY to the path of grantline.");
    const folder = await mkdtemp(join(tmpdir(), "grantline-clients-"));
    const server = new Server(resolve(binary), flags, folder, await freePort());
    await server.start();
    return server;
  }

  constructor(binary, flags, folder, port) {
    this.binary = binary;
    this.flags = flags;
    this.folder = folder;
    this.port = port;
    this.address = `127.0.0.1:${port}`;
  }

  async start() {
    const args = ["serve", "--listen", this.address, ...this.flags];
    // Nothing is inherited, so that no GRANTLINE_* setting points it at a real database.
    const env = { GRANTLINE_OPERATOR_TOKEN: this.operator, GRANTLINE_LOG: "warn" };
    this.process = await launch(this.binary, args, this.port, { cwd: this.folder, env });
  }

  async stop() {
    await this.process?.stop();
  }

  async remove() {
    await this.stop();
    await rm(this.folder, { recursive: true });
  }

  /** The data of a request that the operator sends, in a vault if one is named. */
  async query(vault, query, variables = {}) {
    const response = await fetch(`http://${this.address}/graphql`, {
      method: "POST",
      headers: {
        authorization: `Bearer ${this.operator}`,
        "content-type": "application/json",
        // A connection that is kept would not outlive a restart.
        connection: "close",
        ...(vault && { "grantline-vault": vault }),
      },
      body: JSON.stringify({ query, variables }),
    });
    const { data, errors } = /** @type {any} */ (await response.json());
    assert.equal(errors, undefined);
    return data;
  }

  async mutate(vault, name, input, fields = "__typename") {
    const type = `${name[0].toUpperCase()}${name.slice(1)}Input`;
    const mutation = `mutation($input: ${type}!) { ${name}(input: $input) { ${fields} } }`;
    return (await this.query(vault, mutation, { input }))[name];
  }

  async createVault(slug, accessFile) {
    const input = { slug, adminEmail: "sam@example.com", accessFile };
    await this.mutate(null, "createVault", input);
  }

  /** A new service account's ID, with the ID and the secret of its token. */
  async createAccount(vault, account, token = {}) {
    const { user } = await this.mutate(vault, "createServiceAccount", account, "user { id }");
    const input = { user: user.id, name: "test", ...token };
    const made = await this.mutate(vault, "createServiceToken", input, "secret apiToken { id }");
    return { id: user.id, tokenId: made.apiToken.id, secret: made.secret };
  }
}

// nginx and Caddy as plain processes on loopback, with the configurations that the manual shows.
import assert from "node:assert/strict";
import { mkdtemp, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";

import { launch } from "../graphql-http/server.js";

/** A page's only block in a language, with the addresses and paths of the test in place of its own. */
export async function shownIn(page, language, replacements) {
  const text = await readFile(new URL(`../../docs/${page}`, import.meta.url), "utf8");
  const blocks = text.split(`\n\`\`\`${language}\n`).slice(1);
  assert.equal(blocks.length, 1, `${page} must have one ${language} block.`);
  return Object.entries(replacements).reduce((block, [shown, real]) => {
    assert.ok(block.includes(shown), `The ${language} block of ${page} lacks ${shown}.`);
    return block.replaceAll(shown, real);
  }, blocks[0].split("```")[0]);
}

export async function nginx(parent, port, site) {
  const folder = await mkdtemp(join(parent, "nginx-"));
  const kinds = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
  const paths = kinds.map((kind) => `${kind}_temp_path ${kind};`).join(" ");
  await writeFile(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log stderr crit; events {}
     http { access_log off; ${paths}\n${site} }`,
  );
  const args = ["-e", "stderr", "-p", folder, "-c", "nginx.conf"];
  return launch("nginx", args, port, { env: { PATH: process.env.PATH } });
}

export async function caddy(parent, port, site) {
  const folder = await mkdtemp(join(parent, "caddy-"));
  const options = [
    "admin off",
    "auto_https off",
    "default_bind 127.0.0.1",
    "log {\nlevel FATAL\n}",
  ];
  await writeFile(join(folder, "Caddyfile"), `{\n${options.join("\n")}\n}\n${site}`);
  return launch("caddy", ["run"], port, {
    cwd: folder,
    env: { PATH: process.env.PATH, HOME: folder },
  });
}

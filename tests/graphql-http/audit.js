// Runs every audit of graphql-http against a server on an empty database, the optional ones too.
import { auditServer } from "graphql-http";

import { Server } from "./server.js";

const server = await Server.create();
try {
  const results = await auditServer({ url: `http://${server.address}/graphql` });
  const failures = results.filter((result) => result.status !== "ok");
  for (const { id, name, reason } of failures) console.error(`${id} ${name}: ${reason}`);
  console.log(`${results.length - failures.length} passed, ${failures.length} failed`);
  process.exitCode = results.length > 0 && failures.length === 0 ? 0 : 1;
} finally {
  await server.remove();
}

// Prints a vault's events as lines of JSON, each with the time at which it arrived.
import { createClient } from "graphql-ws/client";
import WebSocket from "ws";

const [url, after] = process.argv.slice(2);
const client = createClient({
  url,
  webSocketImpl: WebSocket,
  connectionParams: { Authorization: `Bearer ${process.env.TOKEN}` },
  // Subscribing again would repeat events, and hide that the connection was lost.
  retryAttempts: 0,
});
const query = "subscription($after: String) { events(after: $after) { type data } }";

for await (const { data, errors } of client.iterate({ query, variables: { after } })) {
  // On Linux this is the clock of Python's time.monotonic.
  const arrived = Number(process.hrtime.bigint()) / 1e9;
  if (errors) throw new Error(JSON.stringify(errors));
  console.log(JSON.stringify({ arrived, ...data.events }));
}

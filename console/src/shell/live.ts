/** Reloads the open page when the vault's stream has an event. */

import { print } from '@0no-co/graphql.web';
import { useDocumentVisibility } from '@mantine/hooks';
import type { QueryFilters } from '@tanstack/react-query';
import { useEffect } from 'react';
import { queryClient, request } from '../api/client';
import { graphql } from '../api/graphql';
import { socketClient } from '../api/socket';
import { useViewer, ViewerQuery } from './viewer';

const Cursor = graphql(`query EventCursor { eventCursor }`);
const Events = graphql(`subscription Events($after: String) { events(after: $after) { id } }`);

const GATHER_MS = 300;
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 15_000;

/** The viewer has a poll of its own, and a new revision in it would start the reload over. */
const PAGE: QueryFilters = { predicate: ({ queryKey }) => queryKey[0] !== print(ViewerQuery) };

const pause = (ms: number) => new Promise((done) => setTimeout(done, ms));

/** However often it is called, one reload runs and at most one more follows. */
function reloader(signal: AbortSignal) {
  let [wanted, running] = [false, false];
  async function run() {
    running = true;
    while (wanted) {
      await pause(GATHER_MS);
      // What is on its way may be older than the event. Cancelling it would starve a slow page.
      const loading: QueryFilters = { ...PAGE, type: 'active', fetchStatus: 'fetching' };
      await queryClient.refetchQueries(loading, { cancelRefetch: false });
      if (signal.aborted) return;
      wanted = false;
      await queryClient.invalidateQueries(PAGE);
    }
    running = false;
  }
  return () => {
    wanted = true;
    if (!running) void run();
  };
}

/** Returns when the subscription ends, as it does with its token and with the server. */
async function listen(reload: () => void, signal: AbortSignal) {
  // This request also renews a token that has run out.
  const { eventCursor: after } = await request(Cursor, {}, signal);
  signal.throwIfAborted();
  // The reload covers all that came before the cursor.
  reload();
  await new Promise<void>((done) => {
    function end() {
      signal.removeEventListener('abort', unsubscribe);
      done();
    }
    const unsubscribe = socketClient().subscribe(
      { query: print(Events), variables: { after } },
      { next: reload, error: end, complete: end },
    );
    signal.addEventListener('abort', unsubscribe);
  });
}

async function follow(signal: AbortSignal) {
  const reload = reloader(signal);
  let wait = FIRST_RETRY_MS;
  while (!signal.aborted) {
    const began = performance.now();
    // The page's own queries show an outage or a refusal.
    await listen(reload, signal).catch(() => {});
    if (performance.now() - began > LONGEST_RETRY_MS) wait = FIRST_RETRY_MS;
    // Uneven, so that the tabs of a restarted server do not all return at once.
    await pause(wait * (0.5 + Math.random() / 2));
    wait = Math.min(wait * 2, LONGEST_RETRY_MS);
  }
}

/** Does nothing for a viewer who may not read the stream, or in a tab that is hidden. */
export function useLive(wanted = true) {
  const allowed = useViewer().can('VIEW_AUDIT_LOG');
  const visible = useDocumentVisibility() === 'visible';
  const live = wanted && allowed && visible;
  useEffect(() => {
    if (!live) return;
    const following = new AbortController();
    void follow(following.signal);
    return () => following.abort();
  }, [live]);
}

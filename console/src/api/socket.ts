import { createClient } from 'graphql-ws';
import { bearer, serverUrl } from './http';
import { accessToken } from './session';

/** Connects only while it has a subscription. A connection keeps the token that it began with. */
export const socketClient = () =>
  createClient({
    url: serverUrl('graphql').replace(/^http/, 'ws'),
    connectionParams: async () => bearer(await accessToken()),
    // The library would subscribe again as first asked, and so skip or repeat events.
    retryAttempts: 0,
  });

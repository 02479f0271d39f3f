import 'graphiql/setup-workers/vite';
import 'graphiql/style.css';
import './playground.css';
import { createTransport } from '@graphiql/toolkit';
import { GraphiQL } from 'graphiql';
import { serverUrl } from '../api/http';
import { accessToken, resume, useSession } from '../api/session';
import { socketClient } from '../api/socket';
import logo from '../logo.svg';
import { mount } from '../mount';
import { rememberPage } from '../sign-in/memory';
import { EXAMPLES } from './examples';

/** The token is added here, and not in the headers editor, whose text the browser stores. */
async function fetchSignedIn(url: RequestInfo | URL, init?: RequestInit) {
  const headers = new Headers(init?.headers);
  const token = await accessToken();
  if (token && !headers.has('Authorization')) headers.set('Authorization', `Bearer ${token}`);
  return fetch(url, { ...init, headers });
}

const transport = createTransport({
  url: serverUrl('graphql'),
  fetch: fetchSignedIn,
  // A connection for each run, so that each begins with a fresh token.
  subscriptionClient: { iterate: (request) => socketClient().iterate(request) },
  // Without a list it probes for methods, and each refusal is an error in the browser's log.
  supportedMethods: ['POST'],
  enableIncrementalDelivery: false,
});

function Brand() {
  const session = useSession();
  return (
    <span className="brand">
      <a href={serverUrl('.')}>
        <img src={logo} alt="" /> Grantline
      </a>
      {session.status === 'signed-in' ? (
        <span>Signed in as {session.user.name}</span>
      ) : (
        <a href={serverUrl('sign-in')} onClick={() => rememberPage('/playground')}>
          Sign in
        </a>
      )}
    </span>
  );
}

const scheme = localStorage.getItem('mantine-color-scheme-value');

void resume().then(() =>
  mount(
    <GraphiQL
      transport={transport}
      brand={<Brand />}
      defaultTabs={EXAMPLES.map((query) => ({ query }))}
      forcedTheme={scheme === 'light' || scheme === 'dark' ? scheme : 'system'}
      showPersistHeadersSettings={false}
    />,
  ),
);

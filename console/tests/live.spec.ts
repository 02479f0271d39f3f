import type { Page } from '@playwright/test';
import { link, row } from './support/page';
import { expect, test } from './support/test';

/** Leaves the poll of the revision unanswered, so that only the stream can bring a change. */
const stopPolling = (page: Page) =>
  page.route('**/graphql', async (route) => {
    if (!route.request().postData()?.includes('query Viewer')) await route.fallback();
  });

/** Counts the subscriptions and the open sockets of a page. */
function watchSockets(page: Page) {
  const count = { subscribed: 0, open: 0 };
  page.on('websocket', (socket) => {
    count.open++;
    socket.on('close', () => count.open--);
    socket.on('framesent', ({ payload }) => {
      if (payload.includes('"subscribe"')) count.subscribed++;
    });
  });
  return count;
}

/** Lets the reload that comes with a new subscription pass. */
const settle = (page: Page) => page.waitForTimeout(1500);

test('the map follows the present, also after a restart', async ({
  page,
  admin,
  visit,
  server,
  faults,
}) => {
  const user = await admin.create('user', { name: 'Ann', email: 'ann@example.com' });
  const workspace = await admin.create('workspace', { name: 'Recon' });
  const cell = row(page, 'Ann').getByRole('gridcell');
  const sockets = watchSockets(page);
  await visit('sam', '/map');
  await expect(cell).toHaveText('');
  await stopPolling(page);
  await expect.poll(() => sockets.subscribed).toBe(1);
  await settle(page);
  await admin.grant(workspace, { user }, 'READ');
  await expect(cell).toHaveText('Read');
  expect(faults).toEqual([]);

  await server.restart();
  await admin.grant(workspace, { user }, 'WRITE');
  await expect(cell).toHaveText('Write');
  await expect.poll(() => sockets).toEqual({ subscribed: 2, open: 1 });
  await settle(page);
  await admin.grant(workspace, { user }, 'OWNER');
  await expect(cell).toHaveText('Owner');
  expect(faults.splice(0).filter((fault) => !fault.includes('net::ERR_'))).toEqual([]);

  await page.getByLabel('As of').fill('2020-06-01T12:00');
  await expect.poll(() => sockets.open).toBe(0);
});

test('the log takes a burst in a few reloads, and outlives its token', async ({
  page,
  admin,
  visit,
}) => {
  // The first connection gets a token that can be ended without waiting 15 minutes.
  const brief = await admin.mutate('createApiToken', { name: 'Brief' }, 'secret');
  const offered: string[] = [];
  await page.routeWebSocket('**/graphql', (socket) => {
    const server = socket.connectToServer();
    socket.onMessage((message) => {
      const token = /Bearer ([^"]+)/.exec(String(message))?.[1];
      const isFirst = token && offered.push(token) === 1;
      server.send(isFirst ? String(message).replace(token, brief) : message);
    });
  });
  await visit('sam', '/audit');
  await expect.poll(() => offered.length).toBe(1);
  await stopPolling(page);
  await settle(page);

  let reloads = 0;
  page.on('request', (request) => {
    if (request.postData()?.includes('query AuditEvents')) reloads++;
  });
  const teams = Array.from({ length: 30 }, (_, n) => ({ name: `Team ${n}` }));
  await admin.mutate(
    'applyAccess',
    { document: JSON.stringify({ version: 1, teams }) },
    'changeCount',
  );
  await expect(page.getByText('Sam created the team Team 29')).toBeVisible();
  await settle(page);
  expect(reloads).toBeLessThan(5);

  await page.clock.setFixedTime(Date.now() + 15 * 60_000);
  const id = await admin.one('{ viewer { apiTokens { nodes { id } } } }');
  await admin.mutate('revokeApiToken', { id }, '__typename', 'IdInput');
  await expect.poll(() => new Set(offered).size).toBe(2);
  await settle(page);
  await admin.create('team', { name: 'Later' });
  await expect(page.getByText('Sam created the team Later')).toBeVisible();
});

test('an Owner’s activity opens no socket, and follows by polling', async ({
  page,
  admin,
  visit,
}) => {
  const user = await admin.person('Olga');
  const workspace = await admin.create('workspace', { name: 'Recon' });
  await admin.grant(workspace, { user }, 'OWNER');
  const sockets = watchSockets(page);
  const asked: string[] = [];
  page.on('request', (request) => asked.push(request.postData() ?? ''));
  await visit('olga', `/workspaces/${workspace}`);
  await link(page, 'Activity').click();
  await expect(page.getByText('Sam gave Olga the role Owner')).toBeVisible();
  await admin.grant(workspace, { team: await admin.create('team', { name: 'Red' }) }, 'READ');
  await expect(page.getByText('Sam gave Red the role Read')).toBeVisible();
  expect(sockets).toEqual({ subscribed: 0, open: 0 });
  expect(asked.join()).not.toContain('eventCursor');
});

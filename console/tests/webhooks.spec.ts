import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import {
  button,
  choose,
  dialog,
  expectAccessible,
  finish,
  link,
  pick,
  row,
  shown,
  submit,
} from './support/page';
import { test as base, expect } from './support/test';

interface Received {
  headers: IncomingHttpHeaders;
  body: string;
}

interface Receiver {
  origin: string;
  /** What it answers with. */
  status: number;
  received: Received[];
}

const test = base.extend<{ receiver: Receiver }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from it.
  async receiver({}, use) {
    const receiver: Receiver = { origin: '', status: 204, received: [] };
    const server = createServer((request, response) => {
      void text(request).then((body) => {
        receiver.received.push({ headers: request.headers, body });
        response.writeHead(receiver.status).end();
      });
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    receiver.origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    await use(receiver);
    server.close();
  },
  serveArguments: ({ receiver }, use) => use(['--webhook-trusted-origins', receiver.origin]),
});

function isSignedWith(secret: string, { headers, body }: Received) {
  const signature = createHmac('sha256', Buffer.from(secret.replace('whsec_', ''), 'base64'))
    .update([headers['webhook-id'], headers['webhook-timestamp'], body].join('.'))
    .digest('base64');
  return String(headers['webhook-signature']).split(' ').includes(`v1,${signature}`);
}

test('a webhook is created, edited, given a new secret and deleted', async ({
  page,
  admin,
  visit,
  receiver: { origin, received },
}) => {
  async function expectSigned(team: string) {
    const secret = await shown(page, 'Secret').innerText();
    await finish(page, 'Done');
    await expect(page.locator('body')).not.toContainText(secret);
    await admin.create('team', { name: team });
    const about = () => received.filter(({ body }) => body.includes(team));
    await expect.poll(() => about().map((one) => isSignedWith(secret, one))).toEqual([true]);
    return secret;
  }

  await visit('sam', '/webhooks');
  await button(page, 'New webhook').click();
  await pick(page, 'Only these events', 'team.created');
  await submit(page, 'Create', { URL: 'not an address' });
  await expect(page.getByLabel('URL')).toHaveAccessibleDescription(/Write `url` like https/);
  await expectAccessible(page);
  await submit(page, 'Create', { URL: `${origin}/old` });
  const first = await expectSigned('Red Team');

  await choose(page, 'Actions for', 'Edit');
  await finish(page, 'Save', { URL: `${origin}/new` });
  await expect(row(page, `${origin}/new`)).toContainText('team.created');
  await choose(page, 'Actions for', 'Edit');
  await dialog(page).getByRole('combobox').press('Backspace');
  await page.getByLabel('URL').click();
  await finish(page, 'Save');
  await expect(row(page, `${origin}/new`)).toContainText('All events');
  await expectAccessible(page);

  await link(page, `${origin}/new`).click();
  await choose(page, 'More actions', 'Rotate the secret');
  await submit(page, 'Rotate');
  expect(await expectSigned('Blue Team')).not.toBe(first);

  const address = page.url();
  await choose(page, 'More actions', 'Delete');
  await finish(page, 'Delete');
  await expect(page.getByText('No webhooks')).toBeVisible();
  await link(page, 'Audit log').click();
  await expect(page.getByRole('main').getByRole('listitem')).toContainText([
    `Sam deleted the webhook ${origin}`,
    `Sam rotated the secret of the webhook ${origin}`,
    `Sam updated the webhook ${origin}`,
    `Sam created the webhook ${origin}`,
  ]);
  await page.goto(address);
  await expect(page.getByText('This webhook is not here')).toBeVisible();
});

test('the log filters, shows an event and sends it again', async ({
  page,
  admin,
  visit,
  receiver,
}) => {
  const id = await admin.create('webhook', { url: `${receiver.origin}/${'hooks'.repeat(12)}` });
  await admin.create('team', { name: 'Red Team' });
  await visit('sam', `/webhooks/${id}`);
  await expect(row(page, 'team.created')).toContainText(/Delivered.*HTTP 204/);
  receiver.status = 503;
  await admin.create('workspace', { name: 'Recon' });
  await expect(row(page, 'workspace.created')).toContainText(/Pending.*HTTP 503/);
  await expectAccessible(page);

  await page.getByLabel('Status').selectOption('Delivered');
  await expect(page.getByRole('row')).toHaveText([/Event/, /team\.created/]);
  await choose(page, 'Actions for team.created', 'Show the data');
  await expect(shown(page, 'Data')).toContainText('Red Team');
  const event = await shown(page, 'Event ID').innerText();
  await finish(page, 'Done');

  receiver.status = 204;
  const copies = () => receiver.received.filter(({ headers }) => headers['webhook-id'] === event);
  expect(copies()).toHaveLength(1);
  await choose(page, 'Actions for team.created', 'Send again');
  await expect.poll(copies).toHaveLength(2);

  await page.setViewportSize({ width: 360, height: 740 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  await page.goto('/audit');
  await expect(page.getByText('Sam sent an event again to the webhook')).toBeVisible();
});

test('webhooks take the permission to manage users', async ({ page, admin, visit }) => {
  await admin.person('Wanda', 'WORKSPACE_ADMIN');
  await visit('wanda', '/webhooks');
  await expect(page.getByText('You need the “Manage users” permission.')).toBeVisible();
  await expect(link(page, 'Webhooks')).toBeHidden();
});

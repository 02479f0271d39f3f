import { EXAMPLES } from '../src/playground/examples';
import { Api, PASSWORD } from './support/api';
import { enterPassword, link } from './support/page';
import { expect, test } from './support/test';

test('the playground knows the schema, and runs as whoever signs in', async ({ page, admin }) => {
  await page.goto(`${admin.url}/playground`);
  await link(page, 'Sign in').click();
  await enterPassword(page, 'sam');
  await expect(page.getByText('Signed in as Sam')).toBeVisible();
  const tabs = page.getByRole('list', { name: 'Select active operation' }).getByRole('listitem');
  await expect(tabs).toHaveText([/WhoAmI/, /MyAccess/, /MayI/, /Workflows/]);
  await expect(page.locator('.graphiql-query-editor')).toContainText('globalRole');

  await page.getByRole('button', { name: /^Run/ }).first().click();
  await expect(page.getByLabel('Result Window')).toContainText('sam@example.com');
  await page.getByRole('button', { name: /Documentation Explorer/ }).click();
  await expect(page.getByText('AcceptInvitationInput')).toBeVisible();
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain('eyJ');
});

test('the playground runs a subscription', async ({ page, admin, visit }) => {
  await visit('sam', '/playground');
  await expect(page.locator('.graphiql-query-editor')).toContainText('globalRole');
  const after = await admin.one('{ eventCursor }');
  await page.locator('.graphiql-query-editor').click();
  await page.keyboard.press('Control+A');
  await page.keyboard.insertText(`subscription { events(after: "${after}") { type } }`);
  await expect(page.getByRole('list', { name: 'Select active operation' })).not.toContainText(
    'WhoAmI',
  );
  await page.getByRole('button', { name: /^Run/ }).first().click();
  await admin.create('team', { name: 'Red Team' });
  await expect(page.getByLabel('Result Window')).toContainText('team.created');
});

test('every example runs for a Member', async ({ admin }) => {
  const token = await admin.mutate('inviteUser', { email: 'max@example.com' }, 'token');
  const joining = { token, name: 'Max', password: PASSWORD };
  const max = new Api(
    admin.url,
    await new Api(admin.url).mutate('acceptInvitation', joining, 'accessToken'),
  );
  for (const example of EXAMPLES) expect((await max.send(example)).errors, example).toBeUndefined();
});

import type { Page } from '@playwright/test';
import { allowed, invoicing } from './support/invoicing';
import {
  button,
  choose,
  dialog,
  expectAccessible,
  finish,
  heading,
  link,
  pick,
  row,
  shown,
  submit,
} from './support/page';
import { expect, test } from './support/test';

const events = (page: Page) => page.getByRole('main').getByRole('listitem');

async function actOn(page: Page, grant: RegExp, action: string) {
  await page.getByRole('row').filter({ hasText: grant }).getByRole('button').click();
  await page.getByRole('menuitem', { name: action, exact: true }).click();
}

test('adding, changing or revoking one grant leaves the others', async ({ page, admin, visit }) => {
  const { ledger } = await invoicing(admin);
  const ann = row(page.getByRole('main'), 'ann@example.com');
  await visit('sam', `/workspaces/${ledger}/grants`);
  await button(page, 'Grant access').click();
  await pick(page, 'Person or service account', 'Ann');
  await pick(page, 'Or a custom role', 'approver');
  await expect(shown(page, 'Permissions')).toContainText(/Gains invoice:approve.*if .*author/);
  await expectAccessible(page);
  await finish(page, 'Grant access');
  await expect(ann).toHaveCount(3);

  await actOn(page, /Ann.*Read/, 'Change');
  await expect(button(page, 'Save')).toBeDisabled();
  await page.getByRole('radio', { name: 'Write' }).check();
  await expect(shown(page, 'Effects')).toHaveText(/Ann.*Read.*Write/);
  await submit(page, 'Add and continue');
  await expect(dialog(page)).toContainText('The Read grant of Ann in Ledger ends at once.');
  await finish(page, 'Revoke');
  await actOn(page, /Ann.*clerk/, 'Revoke');
  await expect(shown(page, 'Permissions')).toContainText('Loses invoice:draft');
  await finish(page, 'Revoke');
  await expect(ann).toHaveText([/approver · conditional/, /Write/]);

  await actOn(page, /Ann.*Write/, 'Revoke all in this workspace');
  await finish(page, 'Revoke all');
  await expect(ann).toHaveCount(0);
  await link(page, 'Activity').click();
  await expect(events(page)).toContainText([
    'Sam revoked 2 grants of Ann in Ledger',
    'Sam revoked the clerk grant of Ann in Ledger',
    'Sam gave Ann the role approver in Ledger',
  ]);
});

test('a grant that arrives while another is being changed stays', async ({
  page,
  admin,
  visit,
}) => {
  const { ledger: workspace } = await invoicing(admin);
  const principal = { email: 'bo@example.com' };
  await admin.grant(workspace, principal, 'READ');
  await visit('sam', `/workspaces/${workspace}/grants`);
  await choose(page, 'Actions for Bo', 'Change');
  await page.getByRole('radio', { name: 'Write' }).check();
  await expect(button(page, 'Save')).toBeEnabled();
  // The page must not hear of the new grant by its own polling.
  await page.route('**/graphql', (route) =>
    route.request().postData()?.includes('query Viewer') ? undefined : route.continue(),
  );
  await admin.mutate('addGrant', { workspace, principal, customRole: 'clerk' }, 'grantId');
  await submit(page, 'Save');
  await expect(dialog(page).getByRole('alert')).toContainText('have just changed');
  await expect(button(page, 'Add and continue')).toBeEnabled();
  expect(await allowed(admin, 'bo', 'invoice:draft', { workspace })).toBe(true);
});

test('a role is granted on the vault, and revoked', async ({ page, admin, visit }) => {
  await invoicing(admin);
  await visit('sam', '/roles/grants');
  await button(page, 'Grant access').click();
  await pick(page, 'Person or service account', 'Bo');
  await pick(page, 'Custom role', 'viewer');
  await expect(shown(page, 'Permissions')).toHaveText(/Bo.*on the vault.*Gains invoice:view/);
  await finish(page, 'Grant access');
  expect(await allowed(admin, 'bo', 'invoice:view')).toBe(true);
  await link(page, 'Bo').click();
  await expect(page.getByRole('main')).toContainText(/On the vault\s*viewer/);
  await link(page, 'On the vault').click();
  await choose(page, 'Actions for Bo', 'Revoke');
  await finish(page, 'Revoke');
  expect(await allowed(admin, 'bo', 'invoice:view')).toBe(false);
  await link(page, 'Audit log').click();
  await expect(events(page)).toContainText([
    'Sam revoked the viewer grant of Bo on the vault',
    'Sam gave Bo the role viewer on the vault',
  ]);
});

test('a resource is registered, granted on and unregistered', async ({ page, admin, visit }) => {
  const { ledger } = await invoicing(admin);
  const resource = { type: 'receipt', id: '../a?b' };
  await visit('sam', `/workspaces/${ledger}/resources`);
  await button(page, 'Register').click();
  await submit(page, 'Register', { Type: 'invoice', ID: '2027/014' });
  await expect(dialog(page)).toContainText('is registered here already');
  await finish(page, 'Register', { Type: resource.type, ID: resource.id });
  await page.getByLabel('Exact type').fill('receipt');
  await expect(page.getByRole('row')).toHaveText([/Resource/, /receipt/]);
  await link(page, resource.id).click();
  await choose(page, 'Actions for receipt', 'Edit properties');
  await finish(page, 'Save', { Properties: '{"author": "u-18"}' });
  await page.reload();
  await expect(shown(page, 'Properties')).toContainText('"author": "u-18"');

  await button(page, 'Grant on this resource').click();
  await pick(page, 'Person or service account', 'Ann');
  await pick(page, 'Custom role', 'approver');
  await finish(page, 'Grant access');
  expect(await allowed(admin, 'ann', 'invoice:approve', { resource })).toBe(true);
  await choose(page, 'Actions for receipt', 'Unregister');
  await expect(shown(page, 'Permissions')).toHaveText(/Ann.*on receipt.*Loses invoice:approve/);
  await finish(page, 'Unregister');
  await expect(page.getByRole('row')).toHaveText([/Resource/, /2027\/014/]);
  await link(page, 'Activity').click();
  await expect(events(page)).toContainText([
    'Sam unregistered receipt ../a?b in Ledger',
    'Sam gave Ann the role approver on receipt ../a?b in Ledger',
    'Sam registered receipt ../a?b in Ledger',
  ]);
});

test('an Owner revokes on a resource, and cannot register', async ({ page, admin, visit }) => {
  const user = await admin.person('Olga');
  const { ledger } = await invoicing(admin);
  await admin.grant(ledger, { user }, 'OWNER');
  await visit('olga', `/workspaces/${ledger}/resources`);
  await expect(button(page, 'Register')).toBeDisabled();
  await link(page, '2027/014').click();
  await choose(page, 'Actions for Bo', 'Revoke');
  await finish(page, 'Revoke');
  await expect(page.getByText('No grants')).toBeVisible();
});

test('custom roles go by name, and conditions show', async ({ page, admin, visit }) => {
  const user = await admin.person('Max');
  const { ledger: workspace } = await invoicing(admin);
  await admin.mutate(
    'addGrant',
    { workspace, principal: { user }, customRole: 'clerk' },
    'grantId',
  );
  await visit('sam', '/map');
  await expect(row(page, 'Ann').getByRole('gridcell')).toHaveText('Read + clerk');
  const cell = row(page, 'bo@example.com').getByRole('gridcell');
  await expect(cell).toHaveAccessibleName(/approver on resources conditional/);
  await cell.click();
  const why = page.getByRole('region', { name: 'Why' });
  await expect(heading(why, 'Bo has the approver role on resources in Ledger')).toBeVisible();
  await expect(why).toContainText('approver grant on invoice 2027/014');
  await expect(why).toContainText('only if resource.properties.author != subject.key');
  await page.goto(`/workspaces/${workspace}/members`);
  await expect(row(page, 'Max')).toContainText('clerk by direct grant');

  await visit('max', '/workspaces');
  await expect(row(page, 'Ledger')).toContainText('clerk');
  await link(page, 'Ledger').click();
  await expect(page.getByText('Your roles here open none of these pages.')).toBeVisible();
});

test('an import shows the permissions that it gives and takes', async ({ page, admin, visit }) => {
  const { ledger: workspace } = await invoicing(admin);
  const principal = { team: await admin.create('team', { name: 'Clerks' }) };
  await admin.mutate('addGrant', { workspace, principal, customRole: 'clerk' }, 'grantId');
  await visit('sam', '/people/import');
  await page.locator('input[type=file]').setInputFiles({
    name: 'people.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from(
      'email,teams,status\nbo@example.com,Clerks,active\nann@example.com,,suspended\n',
    ),
  });
  const changes = shown(page, 'Permissions').getByRole('row');
  await expect(changes).toHaveText([/Bo.*Gains invoice:draft/]);
  await page.getByRole('checkbox', { name: 'Deactivate the users' }).check();
  await expect(changes).toHaveText([/Ann.*Loses invoice:draft/, /Bo.*Gains invoice:draft/]);
  await button(page, 'Import').click();
  await expect(row(page, 'ann@example.com')).toContainText('Deactivated');
});

import type { Page } from '@playwright/test';
import { Api } from './support/api';
import { allowed, invoicing } from './support/invoicing';
import {
  button,
  choose,
  dialog,
  expectAccessible,
  fill,
  finish,
  link,
  pick,
  row,
  shown,
  submit,
} from './support/page';
import { expect, test } from './support/test';

const box = (page: Page, name: string) => page.getByRole('checkbox', { name, exact: true });
const changes = (page: Page) => shown(dialog(page), 'Permissions').getByRole('row');

test('permissions and roles are defined, changed and deleted', async ({ page, admin, visit }) => {
  const { ledger } = await invoicing(admin);
  await visit('sam', '/roles');
  await button(page, 'New permission').click();
  await submit(page, 'Create', { Name: 'INVOICE:VIEW' });
  await expect(dialog(page)).toContainText('A permission has this name already');
  await finish(page, 'Create', { Name: 'invoice:pay' });
  await choose(page, 'Actions for invoice:pay', 'Edit');
  await page.getByLabel('Built-in roles that hold it').selectOption('Read and above');
  await expect(changes(page).filter({ hasText: 'Ann' })).toHaveText(/Ledger.*Gains invoice:pay/);
  await finish(page, 'Save', { Description: 'Send the money' });
  await expect(row(page, 'Send the money').getByRole('img', { name: 'Held' })).toHaveCount(4);

  await button(page, 'New role').click();
  await pick(page, 'Includes', 'viewer');
  await finish(page, 'Create', { Name: 'Payer, EU' });
  await expect(button(row(page, 'invoice:view'), 'Inherited from viewer')).toHaveCount(2);

  await choose(page, 'Actions for clerk', 'Edit');
  await pick(page, 'Includes', 'approver');
  await expect(changes(page)).toHaveText([/Ann.*Gains invoice:approve.*if .*author/]);
  await finish(page, 'Save', { Name: 'bookkeeper' });
  await expect(button(page, 'Inherited from approver, under a condition')).toBeVisible();
  expect(await allowed(admin, 'ann', 'invoice:draft', { workspace: ledger })).toBe(true);

  await choose(page, 'Actions for bookkeeper', 'Delete');
  await submit(page, 'Delete');
  await expect(dialog(page).getByRole('alert')).toContainText('Ledger');
  await finish(page, 'Cancel');
  for (const name of ['Payer, EU', 'invoice:pay']) {
    await choose(page, `Actions for ${name}`, 'Delete');
    await finish(page, 'Delete');
    await expect(button(page, `Actions for ${name}`)).toBeHidden();
  }

  await link(page, 'Audit log').click();
  await expect(page.getByRole('main').getByRole('listitem')).toContainText([
    'Sam deleted the permission invoice:pay',
    'Sam deleted the role Payer, EU',
    'Sam updated the role bookkeeper',
    'Sam created the permission invoice:pay',
  ]);
});

test('ticks and conditions are saved only after their preview', async ({ page, admin, visit }) => {
  const { ledger } = await invoicing(admin);
  const may = (action: string, context?: object) =>
    allowed(admin, 'ann', action, { workspace: ledger, context });
  await visit('sam', '/roles');
  await box(page, 'invoice:view in approver').check();
  await button(page, 'Discard').click();
  await expect(box(page, 'invoice:view in approver')).not.toBeChecked();
  await expect(box(page, 'MANAGE_USERS in clerk')).toHaveCount(0);

  await box(page, 'invoice:approve in clerk').check();
  await box(page, 'invoice:draft in clerk').uncheck();
  await button(page, 'Review').click();
  await expect(changes(page)).toHaveText([/Ann.*Gains invoice:approve.*Loses invoice:draft/]);
  await expectAccessible(page);
  expect([await may('invoice:approve'), await may('invoice:draft')]).toEqual([false, true]);
  await finish(page, 'Save');
  expect([await may('invoice:approve'), await may('invoice:draft')]).toEqual([true, false]);
  await expect(button(page, 'Review')).toBeHidden();

  await button(page, 'Add a condition to invoice:approve in clerk').click();
  await fill(dialog(page), { Condition: 'context.total <' });
  await expect(dialog(page).getByRole('alert')).toContainText('does not compile');
  await expect(button(page, 'Save')).toBeDisabled();
  await finish(page, 'Save', { Condition: 'context.total < 100' });
  await expect(button(page, 'The condition of invoice:approve in clerk')).toBeVisible();

  await box(page, 'invoice:draft in clerk').check();
  await button(page, 'Review').click();
  await finish(page, 'Save');
  expect(await may('invoice:approve', { total: 99 })).toBe(true);
  expect(await may('invoice:approve', { total: 100 })).toBe(false);
});

test('hundreds of permissions are searched and paged, and none is lost', async ({
  page,
  admin,
  visit,
}) => {
  const names = Array.from({ length: 520 }, (_, n) => `p${String(n).padStart(3, '0')}`);
  const document = JSON.stringify({
    version: 2,
    permissions: names.map((name) => ({ name })),
    roles: [
      ...names.slice(0, 55).map((name) => ({ name: `only ${name}`, permissions: [name] })),
      { name: 'wide', permissions: names },
    ],
  });
  await admin.mutate('applyAccess', { document }, 'changeCount');
  await visit('sam', '/roles?role=wide');
  await expect(page.getByRole('rowheader')).toHaveCount(100);
  await button(page, 'Show more').click();
  await box(page, 'p150 in wide').uncheck();
  await page.getByLabel('Search permissions').fill('P519');
  await expect(page.getByRole('rowheader')).toHaveText(['p519']);
  await box(page, 'p519 in wide').uncheck();
  await button(page, 'Review').click();
  await finish(page, 'Save');
  const { data } = await admin.send<{
    roles: { nodes: { name: string; permissions: object[] }[] };
  }>('{ roles(first: 100) { nodes { name permissions { name } } } }');
  expect(data?.roles.nodes.find(({ name }) => name === 'wide')?.permissions).toEqual(
    names.filter((name) => !['p150', 'p519'].includes(name)).map((name) => ({ name })),
  );

  await page.goto('/account/tokens');
  await button(page, 'New token').click();
  await pick(page, 'Only these defined permissions', 'p519');
  await submit(page, 'Create', { Name: 'Narrow' });
  const narrow = new Api(admin.url, await shown(page, 'Token').innerText());
  await finish(page, 'Done');
  await expect(row(page, 'Narrow')).toContainText('p519');
  await expect(narrow.create('team', { name: 'Mine' })).rejects.toThrow('FORBIDDEN');
});

test('a Member reads the roles, and changes none', async ({ page, admin, visit }) => {
  await admin.person('Max');
  await invoicing(admin);
  await visit('max', '/roles');
  await button(page, 'The condition of invoice:approve in approver').click();
  await expect(dialog(page)).toContainText('resource.properties.author != subject.key');
  await finish(page, 'Done');
  await expect(page.getByRole('checkbox')).toHaveCount(0);
  await expect(button(page, 'New role')).toBeDisabled();
  await expect(link(page, 'Grants on the vault')).toBeHidden();

  await link(page, 'Test access').click();
  await pick(page, 'Permission', 'invoice:view');
  await button(page, 'Test').click();
  await expect(page.getByRole('region', { name: 'Answer' })).toContainText('Denied.');
  await fill(page, { User: 'ann@example.com' });
  await button(page, 'Test').click();
  await expect(page.getByRole('alert')).toContainText('Asking about someone else takes');
});

test('a test of access follows keys, properties and conditions', async ({ page, admin, visit }) => {
  await invoicing(admin);
  const answer = page.getByRole('region', { name: 'Answer' });
  async function ask(fields: Record<string, string>) {
    await fill(page, fields);
    await expect(answer).toBeHidden();
    await button(page, 'Test').click();
  }
  await visit('sam', '/roles/test?type=invoice&id=2027%2F014');
  await pick(page, 'Permission', 'invoice:approve');
  await ask({ User: 'u-18' });
  await expect(answer).toContainText(/Allowed\..*approver by direct grant on invoice 2027\/014/);
  await ask({ 'Resource properties': '{"author": "u-18"}' });
  await expect(answer).toContainText(/Denied\..*condition/);
  await ask({ Context: '{' });
  await expect(page.getByLabel('Context')).toHaveAccessibleDescription(/not valid JSON/);

  await link(page, 'People').click();
  await link(page, 'Bo').click();
  await link(page, 'Key and properties').click();
  await expect(shown(page, 'Key')).toHaveText('u-18');
  await button(page, 'Edit').click();
  await submit(page, 'Save', { Key: 'u-17' });
  await expect(dialog(page).getByLabel(/^Key/)).toHaveAttribute('aria-invalid', 'true');
  await finish(page, 'Save', { Key: '', Properties: '{"department": "sales"}' });
  await expect(shown(page, 'Properties')).toContainText('"department": "sales"');
  await expect(page.getByText('No key.')).toBeVisible();
  const resource = { type: 'invoice', id: '2027/014' };
  expect(await allowed(admin, 'bo', 'invoice:approve', { resource })).toBe(false);
});

import { Api } from './support/api';
import { enterPassword, heading } from './support/page';
import { OPERATOR_TOKEN } from './support/programs';
import { expect, test } from './support/test';

test('a suspended vault says so, and its members stay signed in', async ({
  page,
  admin,
  visit,
}) => {
  const operator = new Api(admin.url, OPERATOR_TOKEN);
  const act = (name: string) =>
    operator.mutate(name, { slug: 'acme' }, 'vault { id }', 'VaultSlugInput');
  const message = page.getByText('This vault is suspended. Ask whoever runs this server.');
  await visit('sam', '/audit');
  await expect(heading(page, 'Audit log')).toBeVisible();

  await act('suspendVault');
  await expect(heading(page, 'Audit log')).toBeHidden();
  await expect(message).toBeVisible();
  await act('resumeVault');
  await expect(page.getByRole('main').getByRole('listitem')).toContainText([
    'The operator resumed the vault',
    'The operator suspended the vault',
  ]);

  await act('suspendVault');
  await page.reload();
  await expect(message).toBeVisible();
  await page.goto('/sign-in');
  await enterPassword(page, 'sam');
  await expect(message).toBeVisible();
  await act('resumeVault');
  await page.goto('/audit');
  await expect(heading(page, 'Audit log')).toBeVisible();
});

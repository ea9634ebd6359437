import { randomUUID } from 'node:crypto';
import { openPage, press } from './support.js';

export async function addOperator(site, role = 'owner') {
  const account = { username: `${role}-${randomUUID().slice(0, 8)}`, password: randomUUID() };
  await site.admin.post('/operators', { ...account, role });
  return account;
}

/** A page at `/admin` plus `path`, signed in as a new operator, who is `page.account`. Other options are `openPage`'s. */
export async function openConsole(site, path = '', { role = 'owner', ...options } = {}) {
  const account = await addOperator(site, role);
  const page = await openPage(site, options);
  const headers = { 'X-Requested-With': 'waystation' };
  await page.request.post('/api/v1/admin/sign-in', { data: account, headers, failOnStatusCode: true });
  await page.goto(`/admin${path}`);
  return Object.assign(page, { account });
}

/** Types into fields by the start of their labels. */
export async function fill(place, values) {
  for (const [label, value] of Object.entries(values)) {
    await place.getByLabel(new RegExp(`^${label}`)).fill(value);
  }
}

/** Fills in the open dialog, presses its button and waits for it to close. */
export async function submit(page, button, values = {}) {
  const dialog = page.getByRole('dialog');
  await fill(dialog, values);
  await press(dialog, button);
  await dialog.waitFor({ state: 'detached' });
}

export const follow = (place, name) => place.getByRole('link', { name, exact: true }).click();

export const rowOf = (page, text) => page.getByRole('row').filter({ hasText: text });

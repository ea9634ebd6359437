import { TOTP } from 'otpauth';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { jsonClient, listen } from '../support/http.js';
import { startMailServer } from '../support/mail-server.js';
import { startSite } from '../support/site.js';
import { fill, follow, openConsole, rowOf, submit } from './console-support.js';
import { describeInBrowser, press, see } from './support.js';

describeInBrowser("the site's own screens in the console", () => {
  let shop;

  beforeAll(async () => {
    shop = await startSite({ worker: false });
  });

  afterAll(() => shop?.stop());

  it('saves each group of settings with only the field that was changed differing', async () => {
    const page = await openConsole(shop);
    const groups = [
      ['shop', 'Name and time zone', 'general', { 'How buyers reach': '@corner' }, { contact: '@corner' }],
      ['shop', 'Checkout', 'checkout', { Minutes: '45' }, { hold_minutes: 45 }],
      ['shop', 'When to open a case', 'monitor', { 'Stock is low': '' }, { low_stock_threshold: null }],
      ['payouts', 'Approval and limits', 'payouts', { 'Approval is': '50' }, { approval_above: '50.00' }],
      ['retention', 'Days to keep', 'retention', { 'Failed callback': '' }, { failed_callback_days: null }],
    ];

    for (const [tab, title, name, typed, changed] of groups) {
      const before = await shop.admin.get(`/settings/${name}`);
      await page.goto(`/admin/settings?tab=${tab}`);
      const section = page.getByRole('region', { name: title });
      await fill(section, typed);
      await press(section, 'Save');
      await see(page, 'Saved');
      expect(await shop.admin.get(`/settings/${name}`)).toEqual({ ...before, ...changed });
    }
  });

  it('adds an operator, and shows that in the audit log without the password', async () => {
    const page = await openConsole(shop, '/operators');
    await press(page, 'Add an operator');
    await submit(page, 'Add', { Username: 'clerk', Password: 'a long enough phrase' });
    await see(rowOf(page, 'clerk'), 'Operator');

    await follow(page, 'Audit log');
    await press(
      rowOf(page, 'Add an operator').filter({ hasText: page.account.username }).filter({ hasText: 'clerk' }),
      'Details',
    );
    await see(page.getByRole('dialog'), 'POST /operators');
    await see(page.getByRole('dialog'), '"clerk"');
    expect(await page.content()).not.toContain('a long enough phrase');
  });

  it('says why a test alert was not sent', async () => {
    const page = await openConsole(shop, '/alerts');
    await press(page, 'Add a destination');
    await page.getByLabel('Send by').selectOption('email');
    await submit(page, 'Add', { Name: 'Night shift', Email: 'night@example.com' });
    await press(rowOf(page, 'Night shift'), 'Test');
    await see(page, 'The test message was not sent.');
  });

  it('lets a read-only operator change their password, make a token and turn on two-step sign-in', async () => {
    const page = await openConsole(shop, '/account', { role: 'read_only' });
    const dialog = page.getByRole('dialog');
    const password = 'another long phrase';
    await press(page, 'Change the password');
    await submit(page, 'Change the password', {
      Current: page.account.password,
      New: password,
      'Type it again': password,
    });

    await press(page, 'Make a token');
    await fill(dialog, { 'What it is for': 'Reports' });
    await press(dialog, 'Make it');
    const script = jsonClient(`${shop.url}/api/v1/admin`, {
      Authorization: `Bearer ${await dialog.locator('code').innerText()}`,
    });
    await press(dialog, 'Close');
    expect(await script.get('/me')).toMatchObject({ username: page.account.username, totp_enabled: false });

    await press(page, 'Turn on two-step sign-in');
    await fill(dialog, { Current: password });
    await press(dialog, 'Next');
    await dialog.getByRole('img', { name: 'QR code' }).waitFor();
    const secret = await dialog.locator('code').innerText();
    await submit(page, 'Turn on', { Code: new TOTP({ secret }).generate() });
    await see(page, 'Turn off two-step sign-in');
  });

  it('sets the mail server, whose password a later change keeps', async () => {
    const mail = await startMailServer();
    onTestFinished(mail.close);
    const { host, port, username, password, from_address } = mail.settings;
    const page = await openConsole(shop, '/alerts');

    await press(page, 'Set the mail server');
    await page.getByLabel('Encryption').selectOption('none');
    await submit(page, 'Save', {
      Host: host,
      Port: String(port),
      Username: username,
      Password: password,
      Sender: from_address,
    });
    await press(page, 'Set the mail server');
    await submit(page, 'Save', { Sender: 'orders@example.com' });
    await press(page, 'Send a test mail');
    await submit(page, 'Send a test mail', { To: 'owner@example.com' });

    expect(mail.mailsTo('owner@example.com')).toMatchObject([
      { headers: expect.stringContaining('orders@example.com') },
    ]);
  });

  it.each([
    ['webhook', (url) => ({ URL: url, 'Signing secret': 'sixteen characters' })],
    [
      'telegram',
      (url) => ({ "The bot's token": '123456:token-of-the-test-bot', 'Chat ID': '42', 'Bot API address': url }),
    ],
  ])('adds a %s destination, and sends it a test alert', async (type, fieldsFor) => {
    const receiver = await listen(() => ({ body: { ok: true } }));
    onTestFinished(receiver.close);
    const page = await openConsole(shop, '/alerts');

    await press(page, 'Add a destination');
    await page.getByLabel('Send by').selectOption(type);
    await submit(page, 'Add', { Name: `By ${type}`, ...fieldsFor(receiver.url) });
    await press(rowOf(page, `By ${type}`), 'Test');
    await see(page, 'The test alert was sent');
    expect(receiver.requests).toHaveLength(1);
  });
});

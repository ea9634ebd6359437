import { once } from 'node:events';
import { buffer } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';

const ACCOUNT = { username: 'shop', password: 'mail-password' };

function decode(body, encoding) {
  if (encoding === 'base64') return Buffer.from(body, 'base64').toString();
  if (encoding !== 'quoted-printable') return body;

  const bytes = body
    .replace(/=\r\n/g, '')
    .replace(/=([0-9A-F]{2})/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(bytes, 'latin1').toString();
}

/** A mail server on loopback. Set `refusal` to `[code, words]` to refuse every recipient. */
export async function startMailServer() {
  const mailbox = { mails: [], refusal: undefined };

  const server = new SMTPServer({
    disabledCommands: ['STARTTLS'],
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, _session, done) {
      const isRight = username === ACCOUNT.username && password === ACCOUNT.password;
      done(isRight ? null : new Error('Wrong password'), { user: username });
    },
    onRcptTo({ address }, _session, done) {
      const [responseCode, words] = mailbox.refusal ?? [];
      done(responseCode && Object.assign(new Error(`${words} <${address}>`), { responseCode }));
    },
    async onData(stream, { envelope }, done) {
      const [headers, ...body] = (await buffer(stream)).toString().split('\r\n\r\n');
      const encoding = /^Content-Transfer-Encoding: (.+)$/m.exec(headers)?.[1];
      const to = envelope.rcptTo.map(({ address }) => address);
      mailbox.mails.push({ to, headers, text: decode(body.join('\r\n\r\n'), encoding) });
      done();
    },
  });
  // Clients that were told the wrong security hang up in the middle of a line.
  server.on('error', () => undefined);
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const { port } = server.server.address();
  return Object.assign(mailbox, {
    settings: { host: '127.0.0.1', port, security: 'none', from_address: 'shop@example.com', ...ACCOUNT },
    mailsTo: (address) => mailbox.mails.filter(({ to }) => to.includes(address)),
    close: () => new Promise((resolve) => server.close(resolve)),
  });
}

import { createTransport } from 'nodemailer';
import { messageOf } from '../common/errors.js';
import { excerpt } from '../common/json.js';
import { generalSettings } from '../settings/general.js';
import { readSettings } from '../settings/settings.js';
import type { Site } from '../site.js';
import { smtpSettings } from './smtp-settings.js';

const TIMEOUT_MS = 15_000;

/** Plain text only, so that nobody's words can become markup. */
export interface Mail {
  to: string;
  subject: string;
  text: string;
  /** The same for each copy of one mail, so that mailboxes can drop a repeat. */
  id?: string;
}

export interface MailFailure {
  reason: string;
  /** The server will never take mail for this recipient. */
  isBadAddress: boolean;
}

const HINTS: Record<string, string> = {
  EAUTH: 'the mail server refused the username or password',
  EDNS: "the mail server's name was not found",
  ETIMEDOUT: 'the mail server did not answer; check the host, port and security',
  ESOCKET: 'the connection to the mail server failed; check the host, port and security',
  ETLS: 'the mail server did not agree to STARTTLS',
  EENVELOPE: 'the mail server refused the sender or recipient',
};

/** Returns what went wrong, if anything. */
export async function sendMail(site: Site, mail: Mail): Promise<MailFailure | undefined> {
  const { host, port, security, username, password, from_address } = await readSettings(site, smtpSettings);
  if (!host || !from_address) return { reason: 'no mail server is set in the SMTP settings', isBadAddress: false };

  const { site_name } = await readSettings(site, generalSettings);
  const transport = createTransport({
    host,
    port,
    secure: security === 'tls',
    requireTLS: security === 'starttls',
    ignoreTLS: security === 'none',
    auth: username ? { user: username, pass: password } : undefined,
    dnsTimeout: TIMEOUT_MS,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });

  try {
    await transport.sendMail({
      from: { name: oneLine(site_name), address: from_address },
      to: { name: '', address: mail.to },
      subject: oneLine(`[${site_name}] ${mail.subject}`),
      text: mail.text,
      messageId: mail.id && `<${mail.id}@${from_address.split('@')[1]}>`,
    });
    return undefined;
  } catch (error) {
    return describeFailure(error, mail.to);
  } finally {
    transport.close();
  }
}

function describeFailure(error: unknown, recipient: string): MailFailure {
  const facts: { code?: string; command?: string; responseCode?: number; response?: string } = Object(error);
  const said = excerpt(messageOf(error).replaceAll(recipient, 'the recipient'));
  const hint = HINTS[facts.code ?? ''];

  // "Relaying denied" is also a 5xx to RCPT, but its fault is in our settings and every buyer would meet it.
  const isRefused = facts.command === 'RCPT TO' && (facts.responseCode ?? 0) >= 500;
  const blamesUs = /\b5\.7\.\d|relay|auth|sender/i.test(facts.response ?? '');
  return { reason: hint ? `${hint} (${said})` : said, isBadAddress: isRefused && !blamesUs };
}

function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ');
}

export async function sendTestMail(site: Site, to: string): Promise<{ ok: boolean; problem: string | null }> {
  const failure = await sendMail(site, { to, subject: 'Test / 测试', text: 'Mail works.\n邮件发送正常。\n' });
  return { ok: !failure, problem: failure?.reason ?? null };
}

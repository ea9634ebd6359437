import { createTransport } from 'nodemailer';
import { messageOf } from '../common/errors.js';
import { excerpt } from '../common/json.js';
import { both, type Wording } from '../common/wording.js';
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
  reason: Wording;
  /** The server will never take mail for this recipient. */
  isBadAddress: boolean;
}

const NO_SERVER: MailFailure = {
  reason: both('no mail server is set in the SMTP settings', '尚未设置邮件服务器'),
  isBadAddress: false,
};

const HINTS: Record<string, [english: string, chinese: string]> = {
  EAUTH: ['the mail server refused the username or password', '邮件服务器拒绝了用户名或密码'],
  EDNS: ["the mail server's name was not found", '找不到邮件服务器的域名'],
  ETIMEDOUT: [
    'the mail server did not answer; check the host, port and security',
    '邮件服务器没有响应，请检查主机、端口和加密方式',
  ],
  ESOCKET: [
    'the connection to the mail server failed; check the host, port and security',
    '无法连接邮件服务器，请检查主机、端口和加密方式',
  ],
  ETLS: ['the mail server did not agree to STARTTLS', '邮件服务器不支持 STARTTLS'],
  EENVELOPE: ['the mail server refused the sender or recipient', '邮件服务器拒绝了发件人或收件人'],
};

/** "Relaying denied" is also a 5xx to RCPT, but its fault is in our settings and every buyer would meet it. */
const BLAMES_US = /\b5\.7\.\d|relay|auth|sender|spam|blocked|blacklist/i;

/** Some servers give a 5xx code to a rate limit, a full mailbox or greylisting. Only their words tell. */
const WILL_PASS =
  /\b4\.\d\.\d|\b5\.2\.2|again|later|retry|temporar|defer|gr[ae]ylist|busy|too (many|fast|often)|\brate\b|frequen|limit|quota|full|稍后|重试|频|繁忙|暂时|上限/i;

/** Returns what went wrong, if anything. */
export async function sendMail(site: Site, mail: Mail): Promise<MailFailure | undefined> {
  const { host, port, security, username, password, from_address } = await readSettings(site, smtpSettings);
  if (!host || !from_address) return NO_SERVER;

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
  const answer = excerpt((facts.response ?? '').replaceAll(recipient, '收件人'));
  const [hint, hintZh = '邮件未能发出'] = HINTS[facts.code ?? ''] ?? [];

  const isRefused = facts.command === 'RCPT TO' && (facts.responseCode ?? 0) >= 500;
  // The reply may quote the address, which could hold any of the words. Gmail tells the sender to check it and try again.
  const words = (facts.response ?? '').replace(/\S+@\S+/g, '');
  const isUnknownUser = /\b5\.1\.1\b/.test(words) && /not exist|no such|unknown/i.test(words);

  return {
    reason: both(hint ? `${hint} (${said})` : said, answer ? `${hintZh}（服务器答复：${answer}）` : hintZh),
    isBadAddress: isRefused && (isUnknownUser || !(BLAMES_US.test(words) || WILL_PASS.test(words))),
  };
}

function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ');
}

export async function sendTestMail(site: Site, to: string) {
  const failure = await sendMail(site, { to, subject: 'Test / 测试', text: 'Mail works.\n邮件发送正常。\n' });
  return { ok: !failure, problem: failure?.reason.en ?? null, problem_zh: failure?.reason.zh ?? null };
}

import { createHmac } from 'node:crypto';
import { z } from 'zod';
import { rule } from '../../platform/common/issues.js';
import { excerpt, parseExactJson } from '../../platform/common/json.js';
import { emailAddress } from '../../platform/common/schemas.js';
import { unixSeconds } from '../../platform/common/time.js';
import { both, type Wording } from '../../platform/common/wording.js';
import type { HttpResult } from '../../platform/http/client.js';
import { sendMail } from '../../platform/mail/mailer.js';
import type { Site } from '../../platform/site.js';

const TIMEOUT_MS = 10_000;
const TELEGRAM_MAX_LENGTH = 4096;
const WRITE_ONLY = 'Write-only. Left out of a change, the stored one is kept.';

const httpUrl = z
  .url({ protocol: /^https?$/, error: rule('must be an http or https URL', '必须是 http 或 https 地址') })
  .max(1000);

const webhook = z.strictObject({
  type: z.literal('webhook'),
  url: httpUrl,
  secret: z.string().min(16).max(200).optional().describe(WRITE_ONLY),
});

const telegram = z.strictObject({
  type: z.literal('telegram'),
  chat_id: z
    .string()
    .regex(/^(-?\d{1,20}|@\w{1,64})$/, rule('must be a number in quotes, or @channelname', '必须是数字，或 @频道名')),
  api_base_url: httpUrl.default('https://api.telegram.org'),
  secret: z
    .string()
    .regex(
      /^\d{1,20}:[\w-]{1,100}$/,
      rule("must be a bot's token, such as 123456:ABC-def", '必须是机器人令牌，例如 123456:ABC-def'),
    )
    .optional()
    .describe(`The bot's token. ${WRITE_ONLY}`),
});

const email = z.strictObject({ type: z.literal('email'), to: emailAddress });

export const alertTarget = z.discriminatedUnion('type', [webhook, telegram, email]);

export const shownTarget = z.discriminatedUnion('type', [
  z.object(webhook.omit({ secret: true }).shape),
  z.object(telegram.omit({ secret: true }).shape),
  email,
]);

export type AlertTarget = z.output<typeof alertTarget>;

export interface Notice {
  /** The same on each attempt. */
  id: string;
  title: string;
  text: string;
  /** Further fields for a webhook's body. */
  facts: Record<string, unknown>;
}

/** Returns what went wrong, if anything, with no secret in it. */
export async function sendNotice(site: Site, target: AlertTarget, notice: Notice): Promise<Wording | undefined> {
  switch (target.type) {
    case 'webhook':
      return sendWebhook(site, target, notice);
    case 'telegram':
      return sendTelegram(site, target, notice);
    case 'email': {
      const failure = await sendMail(site, { to: target.to, subject: notice.title, text: notice.text, id: notice.id });
      return failure?.reason;
    }
  }
}

async function sendWebhook(site: Site, { url, secret = '' }: z.output<typeof webhook>, notice: Notice) {
  const body = JSON.stringify({ id: notice.id, text: notice.text, ...notice.facts });
  const timestamp = String(unixSeconds(site.now()));
  const signature = createHmac('sha256', secret).update(`${timestamp}.${body}`).digest('hex');

  const result = await post(site, url, body, { 'Waystation-Timestamp': timestamp, 'Waystation-Signature': signature });
  if (result.kind !== 'reply')
    return both(
      `the URL could not be reached (${excerpt(result.reason)})`,
      `无法连接该地址（${excerpt(result.reason)}）`,
    );
  if (result.status >= 200 && result.status < 300) return undefined;

  const isRedirect = result.status >= 300 && result.status < 400;
  return both(
    `the URL answered HTTP ${result.status}${isRedirect ? ', and redirects are not followed' : ''}`,
    `该地址返回了状态码 ${result.status}${isRedirect ? '，而本站不跟随跳转' : ''}`,
  );
}

const telegramReply = z.object({ ok: z.boolean(), description: z.string().default('') });

async function sendTelegram(site: Site, target: z.output<typeof telegram>, notice: Notice) {
  const { api_base_url, chat_id, secret = '' } = target;
  const quote = (said: string) => excerpt(said.replaceAll(secret, '[token]'));

  // With no `parse_mode`, Telegram reads no markup.
  const text = excerpt(notice.text, TELEGRAM_MAX_LENGTH);
  const body = JSON.stringify({ chat_id, text, link_preview_options: { is_disabled: true } });

  const result = await post(site, `${api_base_url.replace(/\/$/, '')}/bot${secret}/sendMessage`, body);
  if (result.kind !== 'reply')
    return both(
      `Telegram could not be reached (${quote(result.reason)})`,
      `无法连接 Telegram（${quote(result.reason)}）`,
    );

  const reply = telegramReply.safeParse(parseExactJson(result.body)).data;
  if (!reply)
    return both(
      `api_base_url answered HTTP ${result.status}, and not as Telegram does`,
      `接口地址返回了状态码 ${result.status}，且不是 Telegram 的响应`,
    );
  if (reply.ok) return undefined;

  if (result.status === 401 || result.status === 404)
    return both("Telegram does not know this bot's token", 'Telegram 不认识这个机器人令牌');
  const hint = result.status === 400 || result.status === 403 ? '; check chat_id, and that the bot is in the chat' : '';
  return both(
    `Telegram refused the message (${quote(reply.description)})${hint}`,
    `Telegram 拒绝了这条消息（${quote(reply.description)}）${hint && '，请检查会话 ID，并确认机器人已加入会话'}`,
  );
}

function post(site: Site, url: string, body: string, headers: Record<string, string> = {}): Promise<HttpResult> {
  return site.http.send({
    method: 'POST',
    url,
    urlFrom: 'operator',
    headers: { 'Content-Type': 'application/json', ...headers },
    body,
    timeoutMs: TIMEOUT_MS,
  });
}

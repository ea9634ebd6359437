import { type Phrase, t } from './language.js';
import { ApiError } from './request.js';

const wordings = new Map<string, Phrase>([
  ['no_answer', ['The server did not answer. Check your connection.', '服务器没有响应，请检查网络连接。']],
  ['internal_error', ['Something went wrong on the server. Try again shortly.', '服务器出错了，请稍后再试。']],
  ['bad_request', ['Check what you entered.', '请检查填写的内容。']],
  ['not_found', ['That was not found.', '没有找到。']],
  ['unauthorized', ['Please sign in.', '请先登录。']],
  ['forbidden', ['You are not allowed to do that.', '你没有权限执行此操作。']],
  ['rate_limited', ['Too many attempts. Wait a little and try again.', '操作过于频繁，请稍后再试。']],
]);

/** Each page adds its own wording for the error codes that its readers meet. */
export function explainCodes(added: Record<string, Phrase>): void {
  for (const [code, phrase] of Object.entries(added)) wordings.set(code, phrase);
}

export function headlineFor(code: string): string | undefined {
  const phrase = wordings.get(code);
  return phrase && t(...phrase);
}

/** Our wording for the code, if there is one, and the server's own account of the cause. */
export function explainError(error: unknown): { headline: string; cause?: string } {
  const english = error instanceof Error ? error.message : String(error);
  const message = error instanceof ApiError ? t(english, error.chineseMessage) : english;
  const cause = message === english ? message.charAt(0).toUpperCase() + message.slice(1) : message;
  if (!(error instanceof ApiError)) return { headline: cause };

  const headline = headlineFor(error.code);
  if (!headline) return { headline: cause };
  return { headline, cause: error.status === 0 || error.status === 500 ? undefined : cause };
}

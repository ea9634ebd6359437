import { z } from 'zod';
import { fieldInChinese } from './field-names.js';
import { both, type Wording } from './wording.js';

const chineseRules = new Map<string, string>();

/** A schema's own message. Where its text varies, give the issue `params: { zh }` instead. */
export function rule(en: string, zh: string): string {
  chineseRules.set(en, zh);
  return en;
}

const { localeError: inChinese } = z.locales.zhCN();

/** Names each field at fault, and never its value, which may be a secret. */
export function wordIssues({ issues }: z.ZodError): Wording {
  const list = (name: (path: PropertyKey[]) => string, word: (issue: z.core.$ZodIssue) => string) =>
    issues
      .slice(0, 5)
      .map((issue) => (issue.path.length > 0 ? `${name(issue.path)}: ${word(issue)}` : word(issue)))
      .join('; ')
      .slice(0, 1000);

  return both(
    list(
      (path) => path.join('.'),
      (issue) => issue.message,
    ),
    list(fieldInChinese, chineseOf),
  );
}

function chineseOf(issue: z.core.$ZodIssue): string {
  const own = chineseRules.get(issue.message) ?? (issue.code === 'custom' ? issue.params?.zh : undefined);
  if (own) return own;

  if (issue.code === 'invalid_type') return /received (undefined|null)/.test(issue.message) ? '必须填写' : '类型不正确';
  if (issue.code === 'invalid_format') return '格式不正确';
  if (issue.code === 'too_small' || issue.code === 'too_big') return outOfBounds(issue);

  const standard = inChinese(issue as z.core.$ZodRawIssue);
  return typeof standard === 'string' ? standard : '内容无效';
}

function outOfBounds(issue: z.core.$ZodIssueTooSmall | z.core.$ZodIssueTooBig): string {
  const [bound, least] = issue.code === 'too_small' ? [issue.minimum, true] : [issue.maximum, false];
  if (issue.origin === 'string')
    return least && bound === 1 ? '必须填写' : `${least ? '至少' : '最多'} ${bound} 个字符`;
  if (issue.origin === 'array') return `${least ? '至少' : '最多'} ${bound} 项`;
  if (issue.inclusive) return `不能${least ? '小于' : '大于'} ${bound}`;
  return `必须${least ? '大于' : '小于'} ${bound}`;
}

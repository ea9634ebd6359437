import { z } from 'zod';
import { emailAddress } from '../../platform/common/schemas.js';
import { both, type Wording } from '../../platform/common/wording.js';
import { imageLink } from '../catalog/fields.js';

const contactKind = z.enum(['telegram', 'qq', 'wechat', 'whatsapp', 'email', 'link']);

interface Kind {
  /** The address to open for a handle, or undefined if it is no handle of this kind. */
  urlOf(handle: string): string | undefined;
  wanted: Wording;
}

/** WeChat has no address that opens a chat, so the shop copies its id instead. */
const KINDS: Record<Exclude<z.output<typeof contactKind>, 'wechat'>, Kind> = {
  telegram: {
    urlOf(handle) {
      const name = /^(?:@|t\.me\/)?(\+?[\w-]{4,64})$/.exec(handle)?.[1];
      return name && `https://t.me/${name}`;
    },
    wanted: both('a Telegram name such as @my_shop, or a link', 'Telegram 用户名（如 @my_shop）或链接'),
  },
  qq: {
    urlOf: (handle) =>
      /^\d{5,12}$/.test(handle) ? `https://wpa.qq.com/msgrd?v=3&uin=${handle}&site=qq&menu=yes` : undefined,
    wanted: both("a QQ number, or a group's link", 'QQ 号或加群链接'),
  },
  whatsapp: {
    urlOf: (handle) => (/^\+?\d[\d -]{6,20}$/.test(handle) ? `https://wa.me/${handle.replace(/\D/g, '')}` : undefined),
    wanted: both('a phone number with its country code, or a link', '带国家区号的手机号或链接'),
  },
  email: {
    urlOf: (handle) => (emailAddress.safeParse(handle).success ? `mailto:${handle}` : undefined),
    wanted: both('an email address', '邮箱地址'),
  },
  link: { urlOf: () => undefined, wanted: both('an http(s) link', '以 http:// 或 https:// 开头的链接') },
};

export const isWebLink = (text: string) => /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);

export const contactFields = z.strictObject({
  kind: contactKind,
  value: z.string().trim().min(1).max(500).describe('A name, number, address or link'),
  label: z.string().trim().max(40).default('').describe('Shown in place of the kind, such as "After-sales group"'),
  image: imageLink.or(z.literal('')).default('').describe('A QR code to scan'),
});

export const contact = contactFields.superRefine(({ kind, value }, context) => {
  if (kind === 'wechat' || contactUrl({ kind, value })) return;
  const { en, zh } = KINDS[kind].wanted;
  context.addIssue({ code: 'custom', path: ['value'], message: `must be ${en}`, params: { zh: `请填写${zh}` } });
});

export function contactUrl({ kind, value }: Pick<z.output<typeof contactFields>, 'kind' | 'value'>): string | null {
  if (isWebLink(value)) return value;
  return (kind !== 'wechat' && KINDS[kind].urlOf(value)) || null;
}

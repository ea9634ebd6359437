import { z } from 'zod';
import type { Localized } from './schemas.js';

export const language = z.enum(['en', 'zh']);

export type Language = z.output<typeof language>;

/** The text in that language, or failing that in any. */
export function textIn(wanted: Language, text: Localized): string {
  const written = Object.entries(text).filter(([, value]) => value !== '');
  const exact = written.find(([locale]) => locale === (wanted === 'zh' ? 'zh-CN' : 'en-US'));
  return (exact ?? written.find(([locale]) => locale.startsWith(wanted)) ?? written[0])?.[1] ?? '';
}

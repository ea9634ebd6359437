import { useSyncExternalStore } from 'react';
import { recall, remember } from './preferences.js';
import { scriptConverter } from './traditional.js';

export type Language = 'en' | 'zh-CN' | 'zh-TW';

const LOCALES = { en: ['en-US', 'en'], 'zh-CN': ['zh-CN', 'zh', 'zh-TW'], 'zh-TW': ['zh-TW', 'zh-CN', 'zh'] };

const listeners = new Set<() => void>();

let current: Language = 'en';
let converter: ReturnType<typeof scriptConverter> | undefined;

export const language = () => current;

function languageOf(tag: string): Language {
  if (!/^zh\b/i.test(tag)) return 'en';
  return /^zh-(Hant|TW|HK|MO)/i.test(tag) ? 'zh-TW' : 'zh-CN';
}

/** Traditional Chinese is converted from Simplified, by a table that only its readers load. */
async function show(wanted: Language): Promise<void> {
  if (wanted === 'zh-TW') {
    converter ??= await import('virtual:traditional-table').then(
      (table) => scriptConverter(table.default),
      () => undefined,
    );
  }
  current = wanted === 'zh-TW' && !converter ? 'zh-CN' : wanted;
  document.documentElement.lang = current;
  for (const listener of listeners) listener();
}

/** The language that the address names, or that the reader chose before, or else the browser's. */
export function startLanguage(): Promise<void> {
  const named = new URLSearchParams(location.search).get('lang');
  return show(languageOf(named ?? recall('language') ?? navigator.language));
}

export function setLanguage(chosen: Language): Promise<void> {
  remember('language', chosen);
  return show(chosen);
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useLanguage = () => useSyncExternalStore(subscribe, language);

const inScript = (chinese: string) => (current === 'zh-TW' && converter ? converter.toTraditional(chinese) : chinese);

/** For a search: what a reader of Traditional Chinese sees may be stored in Simplified. */
export const inSimplified = (text: string) => converter?.toSimplified(text) ?? text;

/** Call it while rendering, not when a module loads: the whole page is drawn again when the language changes. */
export const t = (english: string, chinese: string) => (current === 'en' ? english : inScript(chinese));

/** Both wordings, for tables of text made when a module loads. Read it with `t(...phrase)`. */
export type Phrase = readonly [english: string, chinese: string];

type Texts = Record<string, unknown> | null | undefined;

/** A text in the reader's language, or else in any that it has. Never converted, so it may hold a password. */
export function asWritten(texts: Texts): string {
  const candidates = [...LOCALES[current].map((locale) => texts?.[locale]), ...Object.values(texts ?? {})];
  return candidates.find((text): text is string => typeof text === 'string' && text !== '') ?? '';
}

/** A title or description for the reader. One with no Traditional version is converted for those who want that. */
export const localized = (texts: Texts) => (texts?.['zh-TW'] ? asWritten(texts) : inScript(asWritten(texts)));

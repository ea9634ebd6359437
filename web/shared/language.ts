import { useSyncExternalStore } from 'react';

export type Language = 'en' | 'zh-CN';

const STORAGE_KEY = 'waystation.language';
const listeners = new Set<() => void>();

let current: Language = (localStorage.getItem(STORAGE_KEY) ?? navigator.language).startsWith('zh') ? 'zh-CN' : 'en';
document.documentElement.lang = current;

export const language = () => current;

export function setLanguage(chosen: Language): void {
  current = chosen;
  document.documentElement.lang = chosen;
  localStorage.setItem(STORAGE_KEY, chosen);
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useLanguage = () => useSyncExternalStore(subscribe, language);

/** Call it while rendering, not when a module loads: the whole page is drawn again when the language changes. */
export const t = (english: string, chinese: string) => (current === 'en' ? english : chinese);

/** Both wordings, for tables of text made when a module loads. Read it with `t(...phrase)`. */
export type Phrase = readonly [english: string, chinese: string];

/** A title or description in the reader's language, or else in any that it has. */
export function localized(texts: Record<string, unknown> | null | undefined): string {
  const preferred = current === 'en' ? ['en-US', 'en'] : ['zh-CN', 'zh-TW'];
  const candidates = [...preferred.map((locale) => texts?.[locale]), ...Object.values(texts ?? {})];
  return candidates.find((text): text is string => typeof text === 'string' && text !== '') ?? '';
}

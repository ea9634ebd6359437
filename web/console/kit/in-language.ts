import { t } from '../../shared/language.js';

/** A text that the API may give, with its Chinese. Rows that an older version stored have none. */
export function inLanguage(english: string | null, chinese: string | null): string | null {
  return english && t(english, chinese ?? english);
}

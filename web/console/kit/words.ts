import { type Phrase, t } from '../../shared/language.js';

export type Glossary = Record<string, Phrase>;

export const humanize = (name: string) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');

/** A name that the glossary lacks is still shown, as the server spells it. */
export function wordFor(glossary: Glossary, name: string): string {
  const phrase = Object.hasOwn(glossary, name) ? glossary[name] : undefined;
  return phrase ? t(...phrase) : humanize(name);
}

export function optionsOf(glossary: Glossary) {
  return Object.entries(glossary).map(([value, phrase]) => ({ value, label: t(...phrase) }));
}

/** Who did something: a person by name, or the site itself. */
export const actorName = (name: string | null) => (name === 'system' ? t('system', '系统') : name);

/** A field and its `_zh` twin, which an old record lacks. */
export const eitherOf = (english?: string | null, chinese?: string | null) =>
  t(english ?? '', chinese ?? english ?? '');

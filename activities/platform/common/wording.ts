/** One text in both of the languages that people read here. */
export interface Wording {
  en: string;
  zh: string;
}

export const both = (en: string, zh: string): Wording => ({ en, zh });

/** For a name, a number or somebody else's own words, which read the same in either language. */
export const verbatim = (text: string): Wording => ({ en: text, zh: text });

export const asWording = (text: string | Wording): Wording => (typeof text === 'string' ? verbatim(text) : text);

/** What happened, as it is stored: a code and its values, which are JSON and hold no secret. */
export interface StoredFact {
  code: string;
  values: unknown;
}

export interface Fact extends StoredFact, Wording {}

type Wordings = Record<string, (values: never) => readonly [en: string, zh: string]>;

const wordingsByCode = new Map<string, Wordings[string]>();

/**
 * Declares a subject's kinds of fact with their words, and returns a maker for each, so no fact can lack a wording.
 * Rows keep the code: never rename one, or change what its values mean.
 */
export function defineFacts<Kinds extends Wordings>(subject: string, kinds: Kinds) {
  const makers = Object.entries(kinds).map(([name, word]) => {
    const code = `${subject}.${name}`;
    wordingsByCode.set(code, word);
    return [name, (values: never): Fact => ({ code, values, ...both(...word(values)) })];
  });
  return Object.fromEntries(makers) as { [Name in keyof Kinds]: (...values: Parameters<Kinds[Name]>) => Fact };
}

/** For a `jsonb` column beside the English text. A person's own words are no fact, and give null. */
export function storeFact(said: Fact | string | undefined): string | null {
  return typeof said === 'object' ? JSON.stringify({ code: said.code, values: said.values }) : null;
}

/** Today's words for a stored fact. A row that has none keeps its text. */
export function wordFact(fact: StoredFact | null, text: string): Wording {
  const word = fact && wordingsByCode.get(fact.code);
  return word ? both(...word(fact.values as never)) : verbatim(text);
}

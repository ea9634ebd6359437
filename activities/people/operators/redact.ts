import { excerpt } from '../../platform/common/json.js';

const HIDDEN = '[redacted]';
const MAX_ITEMS = 50;

/** Nothing under such a name is kept, not even numbers or the names inside. */
const SECRET =
  /secret|password|token|private|credentials|payload|payee|^(cards|code|pin|settings|delivery_data|form_data)$/i;

/** Text is kept only under a name that ends in one of these, so a field added later is hidden until it is listed. */
const PLAIN_ENDINGS = new Set(
  `above address amount at cost currency day email encoding evidence fixed format from gateway hash host id ids kind kinds
   language mode name network note order payout percent price prices rate reason received role rounding security slug
   status supply tags threshold title to total type username zone`.split(/\s+/),
);

const LOCALE = /^[a-z]{2}(-[A-Z]{2})?$/;

/** What the audit log may keep of a request's value called `name`. */
export function redact(value: unknown, name = ''): unknown {
  if (value === null || value === undefined || typeof value === 'boolean') return value;
  if (SECRET.test(name)) return HIDDEN;
  if (typeof value === 'string') return redactText(value, name);
  if (typeof value !== 'object' || value instanceof Date) return value;

  if (Array.isArray(value)) {
    const kept = value.slice(0, MAX_ITEMS).map((item) => redact(item, name));
    return value.length > MAX_ITEMS ? [...kept, `[${value.length - MAX_ITEMS} more]`] : kept;
  }

  const isTranslated = name === 'name' || name === 'title';
  return Object.fromEntries(
    Object.entries(value)
      .slice(0, MAX_ITEMS)
      .map(([key, child]) => [excerpt(key, 100), redact(child, isTranslated && LOCALE.test(key) ? name : key)]),
  );
}

function redactText(text: string, name: string): string {
  const ending = name.split('_').at(-1) ?? '';

  // A webhook's path or query is often its password.
  if (ending === 'url') return URL.parse(text)?.host || HIDDEN;
  return PLAIN_ENDINGS.has(ending) ? excerpt(text, 500) : HIDDEN;
}

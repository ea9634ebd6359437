import { LRUCache } from 'lru-cache';

const MAX_ENTRIES = 1000;
const MAX_BYTES = 16 * 1024 * 1024;
const MAX_GROWTH = 1.15;

interface Entry {
  version: number;
  body: Promise<Buffer>;
}

/** Keeps rendered JSON replies until the data's version moves on. Requests that miss together share one rendering. */
export class ReplyCache {
  readonly #entries = new LRUCache<string, Entry>({ max: MAX_ENTRIES, maxSize: MAX_BYTES });

  /** `version` must have been read before this call, so that what `render` reads is at least that new. */
  get(key: string, version: number, render: () => Promise<object>): Promise<Buffer> {
    const known = this.#entries.get(key);
    if (known?.version === version) return known.body;

    const entry = { version, body: render().then(encode) };
    const isCurrent = () => this.#entries.peek(key) === entry;
    this.#entries.set(key, entry, { size: 1 });

    // The size is known only now, and the cache takes a new size only with a new value.
    entry.body.then(
      (body) => isCurrent() && this.#entries.set(key, { ...entry }, { size: body.length }),
      () => isCurrent() && this.#entries.delete(key),
    );
    return entry.body;
  }
}

/** Node decodes pure ASCII much faster, so a reply with little other text has that escaped. The JSON means the same. */
function encode(reply: object): Buffer {
  const text = JSON.stringify(reply);
  const plain = Buffer.from(text);
  const escaped = text.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return escaped.length <= plain.length * MAX_GROWTH ? Buffer.from(escaped) : plain;
}

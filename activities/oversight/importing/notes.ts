import type { Money } from '../../platform/common/money.js';
import { asWording, both, type Wording } from '../../platform/common/wording.js';
import type { Trx } from '../../platform/db/database.js';
import { insertRows, type NewRow, uniqueNames } from './bulk.js';
import { NOTE_WORDS, type NoteKind, type NoteWords } from './note-words.js';

/** One thing that a note is about. It holds no secret. */
export interface Subject {
  name: string | Wording;
  detail?: string | Wording;
  amount?: Money;
  /** Of `amount`, where it may not be the shop's. */
  currency?: string;
  buyerId?: number;
  orderId?: number;
}

/** Something that did not come over as it was. */
export interface Note {
  kind: NoteKind;
  why: Wording;
  advice: Wording;
  items: Wording[];
  /** Each item is also a case in the inbox. */
  isCase: boolean;
}

export class Notes {
  readonly #subjects = new Map<NoteKind, Subject[]>();

  constructor(private readonly currency: string) {}

  add(kind: NoteKind, subject?: Subject): void {
    const subjects = this.#subjects.get(kind) ?? [];
    if (subject) subjects.push(subject);
    this.#subjects.set(kind, subjects);
  }

  /** The gravest first. */
  list(): Note[] {
    return this.#entries().map(({ kind, words, subjects }) => ({
      kind,
      why: both(...words.why),
      advice: both(...words.advice),
      items: subjects.map((subject) => this.#describe(subject)),
      isCase: words.case !== undefined,
    }));
  }

  /** With no alerts: whoever imports has the report, and there may be thousands. */
  async openCases(trx: Trx): Promise<void> {
    const uniqueSubject = uniqueNames();
    const cases = this.#entries().flatMap(({ words: { why, advice, case: kind }, subjects }) =>
      (kind ? subjects : []).map((subject): NewRow<'cases'> => {
        const { name, amount, buyerId, orderId } = subject;
        const { en, zh } = this.#describe(subject);
        return {
          kind,
          subject: uniqueSubject(asWording(name).en.slice(0, 300)),
          reason: `${en}. ${why[0]} ${advice[0]}`,
          reason_zh: `${zh}。${why[1]}${advice[1]}`,
          details: { ...(buyerId && { buyer_id: buyerId }), ...(amount && { amount }) },
          order_id: orderId ?? null,
        };
      }),
    );
    await insertRows(trx, 'cases', cases);
  }

  #entries() {
    return (Object.entries(NOTE_WORDS) as [NoteKind, NoteWords][]).flatMap(([kind, words]) => {
      const subjects = this.#subjects.get(kind);
      return subjects ? { kind, words, subjects } : [];
    });
  }

  #describe({ name, detail, amount, currency }: Subject): Wording {
    const facts = [amount && `${amount} ${currency || this.currency}`, detail].flatMap((fact) => fact || []);
    const [subject, ...rest] = [asWording(name), ...facts.map(asWording)];
    if (rest.length === 0) return subject;
    return both(
      `${subject.en}: ${rest.map(({ en }) => en).join(', ')}`,
      `${subject.zh}：${rest.map(({ zh }) => zh).join('，')}`,
    );
  }
}

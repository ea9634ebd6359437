import { both } from '../../../platform/common/wording.js';
import { trimCard } from '../card-text.js';
import { MAX_CARD_LENGTH } from '../limits.js';
import { isEmail } from './blocks.js';
import { knownLabelOf } from './labels.js';
import { type CardLine, unreadableAt } from './rows.js';

export type JoinOptions = {
  /** `block` ends a card at a blank line, or where its first label returns. */
  linesPerCard?: number | 'block';
  separator?: string;
  /** Lets a card lack a line or a cell that others have. */
  allowIncomplete?: boolean;
};

export const DEFAULT_SEPARATOR = '----';

type Part = CardLine & { mark?: string; followsGap: boolean };

/** Makes one line of each card's several. A line too few would shift every later card, so each is held to the first. */
export class LineJoiner {
  #parts: Part[] = [];
  #characters = 0;
  #lastLine = 0;
  #firstCard?: Part[];

  constructor(private readonly options: JoinOptions) {}

  /** Takes the next line, and returns the card that it shows to have ended. */
  add({ line, text }: CardLine): CardLine | undefined {
    // A spreadsheet's cell may hold a whole block.
    const texts = text.split('\n').flatMap((piece) => trimCard(piece) || []);
    const followsGap = line > this.#lastLine + 1 || texts.length > 1;
    const parts = texts.map((piece, index) => ({
      line,
      text: piece,
      mark: markOf(piece),
      followsGap: followsGap && index === 0,
    }));

    const ended = parts[0] && this.#endsBefore(parts[0]) ? this.finish() : undefined;
    this.#parts.push(...parts);
    this.#characters += text.length;
    this.#lastLine = texts.length > 1 ? 0 : line;
    return ended;
  }

  #endsBefore(next: Part): boolean {
    const { linesPerCard } = this.options;
    if (this.#characters > MAX_CARD_LENGTH) return true;
    if (typeof linesPerCard === 'number') return this.#parts.length >= linesPerCard;
    return next.followsGap || (next.mark !== undefined && next.mark !== '@' && next.mark === this.#parts[0]?.mark);
  }

  finish(): CardLine | undefined {
    const parts = this.#parts;
    if (!parts[0]) return undefined;
    this.#firstCard ??= parts;

    const text = parts.map((part) => part.text).join(this.options.separator ?? DEFAULT_SEPARATOR);
    if (text.length <= MAX_CARD_LENGTH) this.#check(parts[0].line, parts, this.#firstCard);
    [this.#parts, this.#characters] = [[], 0];
    return { line: parts[0].line, text };
  }

  #check(line: number, parts: Part[], model: Part[]): void {
    const { linesPerCard, allowIncomplete } = this.options;
    if (linesPerCard === 'block') {
      if (allowIncomplete || parts.length === model.length) return;
      throw unreadableAt(
        line,
        both(
          `this card has ${parts.length} lines and the first has ${model.length}; mend it, or allow incomplete cards`,
          `这张卡密有 ${parts.length} 行，而第一张有 ${model.length} 行；请补全，或允许不完整的卡密`,
        ),
      );
    }

    const isOutOfStep = (part: Part, index: number) =>
      (index > 0 && part.followsGap && !model[index]?.followsGap) ||
      (part.mark && part.mark !== model[index]?.mark && model.some(({ mark }) => mark === part.mark));
    if (parts.length !== linesPerCard || parts.some(isOutOfStep)) {
      throw unreadableAt(
        line,
        both(
          `the card that starts here does not have the ${linesPerCard} lines of a card; mend it`,
          `从这里开始的卡密不是完整的 ${linesPerCard} 行，请检查并补全`,
        ),
      );
    }
  }
}

const markOf = (text: string) => knownLabelOf(text) ?? (isEmail(text) ? '@' : undefined);

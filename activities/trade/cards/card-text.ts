import { both, type Wording } from '../../platform/common/wording.js';
import { MAX_CARD_LENGTH } from './limits.js';

const PADDING = /[\s\u200B\u2060]/;
const LINE_BREAK = /[\n\v\f\r\u0085\u2028\u2029]/;
const UNPRINTABLE = /[^\P{Cc}\t]|\p{Surrogate}/u;

/** Drops the spaces around a card, and the zero-width ones that come with text copied from a web page. */
export function trimCard(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && PADDING.test(text.charAt(start))) start++;
  while (start < end && PADDING.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Why a text cannot be sold as a card, if it cannot. Deliveries join cards with line breaks, so each is one line. */
export function cardProblem(card: string): Wording | undefined {
  if (card.length > MAX_CARD_LENGTH)
    return both(`is longer than ${MAX_CARD_LENGTH} characters`, `超过了 ${MAX_CARD_LENGTH} 个字符`);
  if (LINE_BREAK.test(card))
    return both('holds a line break, and a card is always one line', '含有换行，而一张卡密只能是一行');
  if (UNPRINTABLE.test(card)) return both('holds a control character', '含有控制字符');
  if (card.includes('\uFFFD'))
    return both(
      'holds the replacement character U+FFFD, so it was damaged before it got here',
      '含有乱码字符，导入前就已损坏',
    );
  return undefined;
}

import { isFilled, type Row } from './rows.js';

const LABEL =
  '(?:(?:grand |sub)?totals?(?: cards| keys| codes| count)?|sum|[合总總小共][计計]|[总總][数數共]量?|一?共有?)';
const UNIT = '(?:[张張个個条條组組行份](?:卡密?|[账帳][号號])?|(?:card|key|code|account|item|row|line|record)s?)';

/** Without a unit the number must be short, since `total:123456` could be a name and its password. */
const COUNT = new RegExp(
  `^[-=#*(（【 ]*(?:${LABEL}(?:[\\s:：,，]+|(?<![a-z]))(?:\\d{1,7} ?${UNIT}|\\d{1,4})|\\d{1,7} ${UNIT} in total)[-=*)）】。. ]*$`,
  'i',
);

/** A row that only counts the cards, such as `共2张` or `Total: 20`, in one cell or in several. */
export function isCountRow({ cells }: Row): boolean {
  const filled = cells.length > 1 ? cells.filter(isFilled) : cells;
  return COUNT.test(filled.join(' '));
}

const NOTE = new RegExp(
  `^[-=#*(（【 ]*(?:${LABEL}[\\s:：,，]+[\\d$¥￥][\\d.,]*(?![a-z\\d:@|-])|(?:[合总總小共][计計]|一?共) ?\\d|\\d{1,7} ?${UNIT}$` +
    '|(?:count|quantity|qty|notes?|support|contact): |(?:exported|generated)(?: at| on| by|:)|thanks? (?:you|for)|page \\d+ of' +
    '|(?:[数數]量|[备備][注註]|[说說]明|注意|提示)[:：]|(?:[导導]出|生成)(?:[时時][间間]|日期)|客服|售[后後]|[谢謝感][谢謝]|以上|第 ?\\d+ ?[页頁])' +
    '|^[-=#* ]{2,}(?:end|完|[结結]束)[-=#* ]*$',
  'i',
);

/** Begins as a seller's remark does. A card could too, so this is a reason to ask and never to pass over. */
export const isNote = (text: string) => COUNT.test(text) || NOTE.test(text);

const isProse = (text: string) => /\p{Script=Han}{4}|(?:^| )[A-Za-z][a-z]+ [a-z]+ [a-z]{2}/u.test(text);
const punctuationOf = (text: string) => text.replace(/[\p{L}\p{N}]/gu, '');

/** Makes a test for a remark among the cards. What the first cards are like themselves is never one. */
export function remarkTest(firstCards: string[]): (text: string) => boolean {
  if (firstCards.length > 1 && firstCards.every(isNote)) return () => false;

  const end = firstCards.findIndex((text) => isProse(text) || isNote(text));
  const codes = end < 0 ? firstCards : firstCards.slice(0, end);
  const [shape, ...others] = new Set(codes.map(punctuationOf));
  if (codes.length < 2 || others.length > 0) return isNote;
  return (text) => isNote(text) || (isProse(text) && (!shape || punctuationOf(text) !== shape));
}

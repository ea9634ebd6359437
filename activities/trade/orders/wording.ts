import { type DefaultTreeAdapterTypes, parseFragment } from 'parse5';
import { isRecord } from '../../platform/common/json.js';
import { type Language, textIn } from '../../platform/common/language.js';
import type { Localized } from '../../platform/common/schemas.js';

const LOCALE = /^(en|zh|[a-z]{2}-[A-Z]{2})$/;
const BLOCK = /^(p|div|br|hr|h\d|blockquote|pre|li|dt|dd|tr)$/;
const UNSHOWN = /^(script|style|title|template|noscript)$/;

/** A SKU's code names its variant where nothing else does, unless the shop made the code up. */
export const variantCodeOf = (skuCode: string) => (/^(DEFAULT|SKU-\d+)$/i.test(skuCode) ? null : skuCode);

export function variantName(language: Language, specValues: unknown, skuCode: string): string {
  return valueText(language, specValues) || (variantCodeOf(skuCode) ?? '');
}

/** Suppliers put anything in a SKU's specification: text, translations, lists. */
function valueText(language: Language, value: unknown): string {
  if (value === null || typeof value !== 'object') return String(value ?? '');
  if (isTranslated(value)) return textIn(language, value);

  return Object.values(value)
    .map((each) => valueText(language, each))
    .filter(Boolean)
    .join(' · ');
}

function isTranslated(value: unknown): value is Localized {
  return isRecord(value) && Object.entries(value).every(([key, text]) => LOCALE.test(key) && typeof text === 'string');
}

/** Rich text for a plain mail: a line for each block, and each link's address after its words. */
export function plainTextOf(html: string): string {
  const parts: string[] = [];
  // A list of what is left, and no recursion: the nesting may be as deep as the text is long.
  const left: Array<DefaultTreeAdapterTypes.ChildNode | string> = parseFragment(html).childNodes.toReversed();

  for (let node = left.pop(); node !== undefined; node = left.pop()) {
    if (typeof node === 'string') parts.push(node);
    else if ('value' in node) parts.push(node.value);
    else if ('tagName' in node && !UNSHOWN.test(node.tagName)) {
      const edge = BLOCK.test(node.tagName) ? '\n' : /^t[dh]$/.test(node.tagName) ? ' ' : '';
      const href = node.attrs.find(({ name }) => name === 'href')?.value ?? '';
      left.push(/^https?:/i.test(href) ? ` (${href})` : edge, ...node.childNodes.toReversed(), edge);
    }
  }

  const lines = parts.join('').split('\n');
  return lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join('\n');
}

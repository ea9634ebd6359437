import { Converter } from 'opencc-js/cn2t';
import phrases from 'opencc-js/dict/STPhrases';
import type { Plugin } from 'vite';
import { scriptConverter, type TraditionalTable } from './shared/traditional.js';

const MODULE = 'virtual:traditional-table';

/** Words of this trade that a general dictionary gets wrong: it reads 发卡 as a hairpin, and finds a haircut in 处理发货. */
const OUR_WORDS = '發卡 週卡 上游 下游 處理 管理 代理 請求 天後 四捨五入'.split(' ');

/** The 6,763 characters of GB 2312, of which the first 3,755 are the everyday ones. */
function standardCharacters(): string[] {
  const bytes: number[] = [];
  for (let row = 0xb0; row <= 0xf7; row += 1) {
    for (let cell = 0xa1; cell <= 0xfe; cell += 1) bytes.push(row, cell);
  }
  return new TextDecoder('gbk').decode(new Uint8Array(bytes)).match(/\p{Script=Han}/gu) ?? [];
}

/** OpenCC's own dictionaries are several times the size of the shop, so this keeps only what everyday text needs. */
export function traditionalTable(): TraditionalTable {
  const convert = Converter({ from: 'cn', to: 'tw' });
  const characters = standardCharacters();
  const everyday = new Set(characters.slice(0, 3755));
  const usualForms = new Map(characters.map((letter) => [letter, convert(letter)]));

  const special = new Set<string>();
  const exceptions = new Map<string, string>();
  for (const [word = ''] of phrases.split('|').map((entry) => entry.split(' '))) {
    const letters = [...word];
    if (letters.length !== 2 || !letters.every((letter) => everyday.has(letter))) continue;

    const converted = convert(word);
    for (const [place, letter] of letters.entries()) {
      const form = converted.charAt(place);
      if (form === usualForms.get(letter)) continue;
      exceptions.set(word, converted);
      if (form !== letter) special.add(letter + form);
    }
  }

  const usual = [...usualForms].flatMap(([letter, form]) => (letter === form ? [] : letter + form));
  const letters = { usual: usual.join(''), special: [...special].join('') };
  // A word is sent only in Traditional, so it must lead back to its Simplified form.
  const { toSimplified } = scriptConverter({ ...letters, words: '' });
  const words = [...exceptions].flatMap(([word, converted]) => (toSimplified(converted) === word ? converted : []));
  return { ...letters, words: [...words, ...OUR_WORDS].join(' ') };
}

export const traditionalTablePlugin: Plugin = {
  name: 'traditional-table',
  resolveId: (id) => (id === MODULE ? id : undefined),
  load: (id) => (id === MODULE ? `export default ${JSON.stringify(traditionalTable())}` : undefined),
};

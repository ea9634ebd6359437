/** What `web/traditional-table.ts` derives from OpenCC when the pages are built. */
export interface TraditionalTable {
  /** Pairs of a Simplified character and its usual Traditional form. */
  usual: string;
  /** Pairs of a Simplified character and a form that only certain words take. */
  special: string;
  /** Those words, in Traditional characters, with spaces between. */
  words: string;
}

const LONGEST_WORD = 4;
const LINK_TAG_OR_CHINESE = /https?:\/\/[^\s"<>]+|<[^<>]*>|(\p{Script=Han}+)/gu;

const pairsIn = (text: string) => (text.match(/../gu) ?? []).map((pair) => [...pair] as [string, string]);

export function scriptConverter({ usual, special, words }: TraditionalTable) {
  const simplified = new Map(pairsIn(special + usual).map(([from, to]) => [to, from]));
  const toSimplified = (text: string) => Array.from(text, (letter) => simplified.get(letter) ?? letter).join('');
  const traditional = new Map([
    ...pairsIn(usual),
    ...words.split(' ').map((word) => [toSimplified(word), word] as const),
  ]);

  /** Takes the longest known word at each place, since 发 is 發 in 发货 and 髮 in 头发. */
  function convertRun(run: string): string {
    let converted = '';
    for (let start = 0; start < run.length; ) {
      let word = run.slice(start, start + LONGEST_WORD);
      while (word.length > 1 && !traditional.has(word)) word = word.slice(0, -1);
      converted += traditional.get(word) ?? word;
      start += word.length;
    }
    return converted;
  }

  return {
    toSimplified,
    /** Links and HTML tags stay as they are. */
    toTraditional: (text: string) =>
      text.replace(LINK_TAG_OR_CHINESE, (match, run: string | undefined) => (run ? convertRun(run) : match)),
  };
}

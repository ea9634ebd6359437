import { LRUCache } from 'lru-cache';
import { RE2JS } from 're2js';
import { excerpt } from '../common/json.js';
import { both, type Wording } from '../common/wording.js';

export const MAX_PATTERN_LENGTH = 500;

/** RE2 never backtracks, so a match costs at most instructions × characters. Both are bounded. */
const MAX_INSTRUCTIONS = 5000;

const FLAGS = new Map([
  ['i', RE2JS.CASE_INSENSITIVE],
  ['m', RE2JS.MULTILINE],
  ['s', RE2JS.DOTALL],
]);

const compiled = new LRUCache<string, RE2JS>({ max: 100 });

/** Compiles a bare pattern or `/pattern/flags`. Returns the reason when it cannot be used. */
export function compilePattern(written: string): RE2JS | Wording {
  const known = compiled.get(written);
  if (known) return known;
  if (written.length > MAX_PATTERN_LENGTH)
    return both(`must be at most ${MAX_PATTERN_LENGTH} characters`, `最多 ${MAX_PATTERN_LENGTH} 个字符`);

  const [, source = written, letters = ''] = /^\/(.+)\/([gimsuy]*)$/s.exec(written) ?? [];
  const flags = [...letters].reduce((all, letter) => all | (FLAGS.get(letter) ?? 0), 0);

  let pattern: RE2JS;
  try {
    pattern = RE2JS.compile(source, flags);
  } catch (error) {
    return both(
      `must be RE2 syntax, without look-around or back-references (${excerpt(String(error), 120)})`,
      '必须是 RE2 语法，不支持环视和反向引用',
    );
  }
  if (pattern.programSize() > MAX_INSTRUCTIONS)
    return both('repeats too much to be checked quickly', '重复过多，无法快速校验');

  compiled.set(written, pattern);
  return pattern;
}

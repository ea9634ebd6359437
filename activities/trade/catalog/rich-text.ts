import { type DefaultTreeAdapterTypes as Html, parseFragment } from 'parse5';

/** Every node, in the order of the text. It keeps its own stack, since a text may be nested to any depth. */
function* nodesOf(html: string): Generator<Html.ChildNode> {
  const waiting = parseFragment(html, { sourceCodeLocationInfo: true }).childNodes.reverse();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    yield node;
    if ('childNodes' in node) for (const child of node.childNodes.toReversed()) waiting.push(child);
  }
}

/** Each `<img>`'s link, and where its `src` attribute stands in the text. */
function sourcesIn(html: string) {
  if (!/<img/i.test(html)) return [];

  const sources = [...nodesOf(html)].flatMap((node) => {
    if (!('attrs' in node) || node.tagName !== 'img') return [];
    // The parser takes the obsolete <image> for one too.
    if (!/^<img/i.test(html.slice(node.sourceCodeLocation?.startOffset))) return [];

    const link = node.attrs.find(({ name }) => name === 'src')?.value.trim();
    const place = node.sourceCodeLocation?.attrs?.src;
    return link && place ? [{ link, start: place.startOffset, end: place.endOffset }] : [];
  });
  // The parser moves what is misplaced in a table.
  return sources.sort((one, other) => one.start - other.start);
}

export const imageLinksIn = (html: string) => [...new Set(sourcesIn(html).map(({ link }) => link))];

/** Points images at the uploads that `paths` gives for their links, and leaves every other character as it was. */
export function withImageLinks(html: string, paths: ReadonlyMap<string, string>): string {
  return sourcesIn(html).reduceRight((text, { link, start, end }) => {
    const path = paths.get(link);
    return path && path !== link ? `${text.slice(0, start)}src="${path}"${text.slice(end)}` : text;
  }, html);
}

/** The words alone, on one line. */
export function plainTextOf(html: string): string {
  const words = [...nodesOf(html)].flatMap((node) =>
    'value' in node && !['script', 'style'].includes(node.parentNode?.nodeName ?? '') ? node.value : [],
  );
  return words.join(' ').replace(/\s+/g, ' ').trim();
}

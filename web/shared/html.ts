/**
 * Renames the styles and event handlers in HTML, which no page uses. The content security policy would report each one
 * as the browser parsed it. This is for quiet alone, and makes nothing safe.
 */
export function quieted(html: string): string {
  return html.replace(/<[^<>]+>/g, (tag) =>
    tag.replace(/^<(\/?)(style|base)\b/i, '<$1no-$2').replace(/([\s"'/])((?:style|on[a-z]+)\s*=)/gi, '$1no-$2'),
  );
}

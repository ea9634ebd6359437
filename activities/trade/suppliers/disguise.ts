import { isIP } from 'node:net';
import { domainToUnicode } from 'node:url';

// Takes what would give a supplier away out of its texts. Every pattern here runs in linear time.

const IMAGE_IN_TEXT = /<img\b[^<>]*>|!\[([^[\]]*)\]\(\s*([^\s()[\]]+)(?:\s[^()[\]]*)?\)/gi;
const SOURCE_ATTRIBUTE = /\ssrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/i;
const ADDRESS_LIKE = /[\w.~:/?#@&+=%-]+/g;
const COUNTRY_SUFFIX = /^(com?|net|org|edu|gov)\.[a-z]{2}$/;

function linkOf(markup: string, markdownLink: string | undefined): string {
  const [, ...quoted] = SOURCE_ATTRIBUTE.exec(markup) ?? [];
  return (markdownLink ?? quoted.find(Boolean) ?? '').replaceAll('&amp;', '&');
}

/** The images of a text in HTML or Markdown. */
export function imageLinksIn(text: string): string[] {
  return Array.from(text.matchAll(IMAGE_IN_TEXT), ([markup, , link]) => linkOf(markup, link)).filter(Boolean);
}

/** A shop's API is often at `api.` of the domain that its pages and images use. */
function domainOf(siteUrl: string): string {
  const { hostname } = new URL(siteUrl);
  const parent = hostname.replace(/^(api|www|shop|store|admin|open)\./, '');
  return isIP(hostname) || !parent.includes('.') || COUNTRY_SUFFIX.test(parent) ? hostname : parent;
}

/**
 * Returns a function that points a text's images at their `copies`, drops those that have none, and removes every
 * address at the supplier's domain and every link to its uploads.
 */
export function disguiserFor(siteUrl: string, copies: ReadonlyMap<string, string> = new Map()) {
  const domain = domainOf(siteUrl);
  const ownPaths = new Set(copies.values());

  // A name with no dot is an ordinary word, except in a URL.
  const before = /[.:]/.test(domain) ? '(?<![a-z0-9-])' : '//';
  const mention = new RegExp(`${before}${domain.replace(/[^\w-]/g, '\\$&')}(?![a-z0-9-])`, 'i');
  const readable = domainToUnicode(domain);

  function withCopy(markup: string, alt: string | undefined, markdownLink: string | undefined): string {
    const copy = copies.get(linkOf(markup, markdownLink));
    if (!copy) return '';
    return markdownLink ? `![${alt}](${copy})` : `<img src="${copy}">`;
  }

  function unlessTelling(word: string): string {
    const decoded = word.replace(/%([0-7][0-9a-f])/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
    const isTheirUpload = /(^|=)\/uploads\//.test(word) && !ownPaths.has(word);
    return isTheirUpload || mention.test(decoded) ? '' : word;
  }

  return (text: string): string => {
    const inAscii = readable && readable !== domain ? text.replaceAll(readable, domain) : text;
    return inAscii.replace(IMAGE_IN_TEXT, withCopy).replace(ADDRESS_LIKE, unlessTelling);
  };
}

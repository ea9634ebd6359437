import type { Localized } from '../activities/platform/common/schemas.js';
import { generalSettings } from '../activities/platform/settings/general.js';
import { readSettings } from '../activities/platform/settings/settings.js';
import type { Site } from '../activities/platform/site.js';
import type { Preview } from '../activities/trade/storefront/previews.js';
import { storefrontSettings } from '../activities/trade/storefront/settings.js';

const MAX_DESCRIPTION = 200;

export interface Visit {
  /** A language tag, such as a browser sends. */
  language: string;
  /** Left out for an address that is not for search engines. */
  canonicalPath?: string;
  preview?: Preview;
}

export const escapeMarkup = (text: string) => text.replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Writes into the shop's page what a reader with no JavaScript needs: link previews and search engines are such. */
export async function describeInPage(site: Site, html: string, { language, canonicalPath, preview }: Visit) {
  const [{ site_name }, look] = await Promise.all([
    readSettings(site, generalSettings),
    readSettings(site, storefrontSettings),
  ]);
  const { publicUrl, currency } = site.config;

  const [locale, heading] = textFor(language, preview?.title ?? look.description);
  const title = preview ? heading : site_name;
  const summary = textFor(locale, preview?.description ?? {})[1] || textFor(locale, look.description)[1];
  const description = [...summary.replace(/\s+/g, ' ')].slice(0, MAX_DESCRIPTION).join('');
  const image = preview?.image || look.banners[0]?.image || look.logo;
  const icon = look.icon || look.logo;
  const url = canonicalPath && publicUrl + canonicalPath;

  const head = [
    `<title>${escapeMarkup(preview ? `${title} · ${site_name}` : title)}</title>`,
    ...metaTags('name', {
      description,
      robots: url ? undefined : 'noindex',
      'theme-color': look.color,
      'twitter:card': image && 'summary_large_image',
    }),
    ...metaTags('property', {
      'og:type': preview?.price ? 'product' : 'website',
      'og:site_name': site_name,
      'og:title': title,
      'og:description': description,
      'og:url': url,
      'og:image': image && publicUrl + image,
      'og:locale': locale.replace('-', '_'),
      'product:price:amount': preview?.price,
      'product:price:currency': preview?.price && currency,
    }),
    url && `<link rel="canonical" href="${escapeMarkup(url)}">`,
  ];
  const body = [
    `<h1>${escapeMarkup(title)}</h1>`,
    preview?.image && `<img src="${escapeMarkup(preview.image)}?width=800" alt="">`,
    description && `<p>${escapeMarkup(description)}</p>`,
    preview?.price && `<p>${preview.price} ${escapeMarkup(currency)}</p>`,
  ];

  // Functions, since a replacement string would give meaning to a `$` in the owner's text.
  return html
    .replace(/<link rel="icon"[^>]*>/, (ours) =>
      icon ? `<link rel="icon" href="${escapeMarkup(icon)}?width=160">` : ours,
    )
    .replace(/<html lang="\w+">/, () => `<html lang="${escapeMarkup(locale)}">`)
    .replace(/<noscript>/, (tag) => tag + body.filter(Boolean).join(''))
    .replace(/<title>.*<\/title>/, () => head.filter(Boolean).join(''));
}

function metaTags(attribute: 'name' | 'property', values: Record<string, string | undefined>): string[] {
  return Object.entries(values).flatMap(([name, content]) =>
    content ? `<meta ${attribute}="${name}" content="${escapeMarkup(content)}">` : [],
  );
}

/** The text nearest to the language, with the language that it really is in. */
function textFor(language: string, texts: Localized): [locale: string, text: string] {
  const traditional = /^zh-(Hant|TW|HK|MO)/i.test(language) ? ['zh-TW'] : [];
  const preferred = /^zh/i.test(language) ? [...traditional, 'zh-CN', 'zh'] : ['en'];
  const written = Object.entries(texts).filter(([, text]) => text);

  const nearest = preferred.flatMap((start) => written.filter(([locale]) => locale.startsWith(start)));
  return nearest[0] ?? written[0] ?? [preferred[0] ?? 'en', ''];
}

import type { z } from 'zod';
import { parseOrRefuse, Refusal } from '../../platform/common/errors.js';
import type { Localized } from '../../platform/common/schemas.js';
import { both, type Wording } from '../../platform/common/wording.js';
import { changeSmtpSettings, smtpSettings } from '../../platform/mail/smtp-settings.js';
import { generalSettings } from '../../platform/settings/general.js';
import { readSettings, type SettingsGroup, writeSettings } from '../../platform/settings/settings.js';
import { storefrontSettings } from '../../trade/storefront/settings.js';
import type { Move } from './move.js';
import type { Pictures } from './pictures.js';
import { asObject, asText, asTranslations } from './source/cells.js';

const PAGE_TITLES = {
  terms: { 'zh-CN': '服务条款', 'en-US': 'Terms' },
  privacy: { 'zh-CN': '隐私政策', 'en-US': 'Privacy' },
  about: { 'zh-CN': '关于我们', 'en-US': 'About us' },
};

const LOGO = both('Logo', '标志');

/** Without the languages that were left blank. */
function written(value: unknown): Localized {
  return Object.fromEntries(Object.entries(asTranslations(value)).filter(([, text]) => text.trim()));
}

export async function importSettings(move: Move, config: Record<string, unknown>, pictures: Pictures): Promise<void> {
  const brand = asObject(config.brand);
  const picture = (link: unknown) => pictures.copy(asText(link), LOGO);
  const contacts = Object.entries(asObject(config.contact)).map(([kind, value]) => ({ kind, value: asText(value) }));

  await change(move, generalSettings, { site_name: asText(brand.site_name) });
  await change(move, storefrontSettings, {
    logo: (await picture(brand.site_logo)) || (await picture(brand.site_icon)),
    icon: await picture(brand.site_icon),
    description: written(brand.site_description),
    contacts: contacts.filter(({ value }) => value),
    banners: await readBanners(move, pictures),
    layout: config.template_mode === 'list' ? 'list' : undefined,
  });

  await importPages(move, config, pictures);
  await importMail(move);
  await noteUnkept(move, config);
}

/** By field and by item, so that one which we cannot take costs no other. An empty field leaves the site's own. */
async function change<Schema extends z.ZodType<object>>(
  { site, notes }: Move,
  group: SettingsGroup<Schema>,
  fields: Record<string, unknown>,
): Promise<void> {
  let settings: z.output<Schema> = await readSettings(site, group);
  for (const [name, value] of Object.entries(fields)) {
    if (Object.keys(value ?? {}).length === 0) continue;
    const kept: unknown[] = [];
    for (const item of [value].flat()) {
      await unlessRefused(notes, name, () => {
        settings = parseOrRefuse(group.schema, { ...settings, [name]: Array.isArray(value) ? [...kept, item] : item });
        kept.push(item);
      });
    }
  }
  await writeSettings(site, group, settings);
}

async function unlessRefused(notes: Move['notes'], name: string | Wording, work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    notes.add('setting_left', { name, detail: error.wording });
  }
}

/** Those that are showing now. Ours have no dates. */
async function readBanners({ shop, now }: Move, pictures: Pictures) {
  const showing = (await shop.all('banners'))
    .filter(({ is_active, start_at, end_at }) => is_active && (start_at ?? now) <= now && (end_at ?? now) >= now)
    .sort((one, other) => other.sort_order - one.sort_order);

  const banners = [];
  for (const { image: link, title_json, link_value } of showing) {
    const image = await pictures.copy(link, both('Banner', '横幅'));
    if (image) banners.push({ image, title: written(title_json), link: link_value });
  }
  return banners;
}

async function importPages({ trx }: Move, config: Record<string, unknown>, pictures: Pictures): Promise<void> {
  const { terms, privacy } = asObject(config.legal);
  const texts = { terms, privacy, about: asObject(config.about).introduction };

  for (const slug of ['terms', 'privacy', 'about'] as const) {
    const content = await pictures.copyWithin(written(texts[slug]), slug);
    if (Object.keys(content).length === 0) continue;
    await trx
      .insertInto('shop_pages')
      .values({ slug, title: JSON.stringify(PAGE_TITLES[slug]), content: JSON.stringify(content) })
      .onConflict((conflict) => conflict.column('slug').doUpdateSet({ content: JSON.stringify(content) }))
      .execute();
  }
}

/** What was saved in the old console goes before config.yml. */
async function importMail({ shop, site, notes }: Move): Promise<void> {
  const old = { ...shop.config.email, ...(await shop.setting('smtp_config')) };
  const isOn = (key: string) => /^(true|1)$/i.test(String(old[key]));
  const host = asText(old.host);
  if (!host || (old.enabled !== undefined && !isOn('enabled'))) return;

  const port = Number(old.port) || undefined;
  const isPlain = old.use_tls !== undefined && !isOn('use_tls');
  const from = asText(old.from) || asText(old.username);
  const wanted = {
    host,
    port,
    security: isOn('use_ssl') || (port ?? 465) === 465 ? 'tls' : isPlain ? 'none' : 'starttls',
    username: asText(old.username),
    password: String(old.password ?? '') || undefined,
    from_address: /<(.+)>/.exec(from)?.[1] ?? from,
    language: 'zh',
  };
  await unlessRefused(notes, both('Mail', '邮件'), () =>
    changeSmtpSettings(site, parseOrRefuse(smtpSettings.schema, wanted)),
  );
}

async function noteUnkept({ shop, notes }: Move, config: Record<string, unknown>): Promise<void> {
  const hasAny = (list: unknown) => Array.isArray(list) && list.length > 0;
  const registration = await shop.setting('registration_config');
  const isRegistrationLimited =
    registration?.registration_enabled === false || registration?.email_domain_allowlist_enabled;

  const unkept: Array<[unknown, Wording]> = [
    [hasAny(config.scripts), both('Custom scripts', '自定义脚本')],
    [hasAny(config.footer_links), both('Footer links', '页脚链接')],
    [isRegistrationLimited, both('Limits on who may register', '注册限制')],
    [(await shop.setting('affiliate_config'))?.enabled, both('The affiliate programme', '推广返利')],
    [await shop.count('reseller_profiles'), both('Sub-sites', '分站')],
  ];
  for (const [isUsed, name] of unkept) if (isUsed) notes.add('setting_left', { name });
  for (const [slug] of await shop.select('posts', ['slug'])) {
    notes.add('setting_left', { name: both('Article', '文章'), detail: String(slug) });
  }
}

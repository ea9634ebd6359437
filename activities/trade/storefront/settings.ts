import { z } from 'zod';
import { rule } from '../../platform/common/issues.js';
import { writeSettings } from '../../platform/settings/settings.js';
import type { Site } from '../../platform/site.js';
import { imageLink, translations } from '../catalog/fields.js';
import { imageKeeper } from '../catalog/image-links.js';
import { contact, isWebLink } from './contacts.js';

const optionalImage = imageLink.or(z.literal('')).default('');

/** A second slash, or a backslash, would make a browser read the rest as another host. */
const isShopPath = (link: string) => /^\/(?![/\\])\S*$/.test(link);

const banner = z.strictObject({
  image: imageLink.describe('Shown three times as wide as it is high'),
  title: translations(200).default({}).describe('Written over the picture. Its first line is the headline.'),
  link: z
    .string()
    .trim()
    .max(2000)
    .refine(
      (link) => link === '' || isShopPath(link) || isWebLink(link),
      rule(
        'must be a path such as /products/gift-card, or an http(s) link',
        '须为店内路径（如 /products/gift-card）或完整网址',
      ),
    )
    .default(''),
});

export const storefrontSettings = {
  name: 'storefront',
  schema: z.strictObject({
    logo: optionalImage.describe("Beside the shop's name, on every page"),
    icon: optionalImage.describe("In the browser's tab. Left blank, the logo is."),
    color: z
      .string()
      .regex(/^#[0-9a-f]{6}$/i, rule('must be a colour such as #087f5b', '须为 #087f5b 这样的颜色值'))
      .default('#087f5b'),
    description: translations(300).default({}).describe('For the footer, link previews and search engines'),
    announcement: translations(2000).default({}).describe('Plain text, above the goods'),
    banners: z.array(banner).max(8).default([]),
    contacts: z.array(contact).max(12).default([]),
    layout: z.enum(['grid', 'list']).default('grid').describe('How goods are shown until a visitor chooses'),
  }),
};

export type StorefrontSettings = z.output<typeof storefrontSettings.schema>;

export async function saveStorefront(site: Site, settings: StorefrontSettings): Promise<StorefrontSettings> {
  const images = imageKeeper(site);
  const withKeptImages = <Item extends { image: string }>(field: string, items: Item[]) =>
    Promise.all(items.map(async (item) => ({ ...item, image: await images.one(field, item.image) })));

  return writeSettings(site, storefrontSettings, {
    ...settings,
    logo: await images.one('logo', settings.logo),
    icon: await images.one('icon', settings.icon),
    banners: await withKeptImages('banners', settings.banners),
    contacts: await withKeptImages('contacts', settings.contacts),
  });
}

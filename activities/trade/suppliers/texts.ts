import { createHash } from 'node:crypto';
import { isRefusal } from '../../platform/common/errors.js';
import { isRecord } from '../../platform/common/json.js';
import type { Localized } from '../../platform/common/schemas.js';
import type { FormSchema } from '../../platform/forms/schema.js';
import type { Site } from '../../platform/site.js';
import { MAX_IMAGE_BYTES, storeImage } from '../catalog/images.js';
import { disguiserFor, imageLinksIn } from './disguise.js';
import { mapTexts, type ProductTexts } from './reader.js';
import type { Connection, Digests } from './tables.js';

export const TEXT_FIELDS = ['title', 'description', 'content', 'seo_meta', 'images', 'tags'] as const;

const MAX_IMAGES = 60;
const DOWNLOADS_AT_ONCE = 4;
const IMAGE_TIMEOUT_MS = 10_000;
const TIME_FOR_IMAGES_MS = 25_000;

export interface CopiedTexts {
  texts: ProductTexts;
  droppedImages: number;
}

/** A product's texts and images as our own, with nothing in them that names the supplier's host. */
export async function copyTexts(site: Site, connection: Connection, theirs: ProductTexts): Promise<CopiedTexts> {
  const inTexts = [...Object.values(theirs.description), ...Object.values(theirs.content)].flatMap(imageLinksIn);
  const links = [...new Set([...theirs.images, ...inTexts])];
  const copies = await copyImages(site, connection, links.slice(0, MAX_IMAGES));
  const disguise = disguiserFor(connection.site_url, copies);
  const title = disguiseAll(theirs.title, disguise);

  return {
    texts: {
      title: Object.keys(title).length > 0 ? title : { 'zh-CN': '未命名商品', 'en-US': 'Untitled product' },
      description: disguiseAll(theirs.description, disguise),
      content: disguiseAll(theirs.content, disguise),
      seo_meta: mapTexts(theirs.seo_meta, (text) => copies.get(text) ?? disguise(text)),
      images: theirs.images.flatMap((link) => copies.get(link) ?? []),
      tags: theirs.tags.map((tag) => disguise(tag).trim()).filter(Boolean),
    },
    droppedImages: links.length - copies.size,
  };
}

export function disguiseAll(texts: Localized, disguise: (text: string) => string): Localized {
  const disguised = Object.entries(texts).map(([locale, text]) => [locale, disguise(text).trim()]);
  return Object.fromEntries(disguised.filter(([, text]) => text));
}

/** Keys, options and patterns stay as they are, since the supplier checks the answers against them. */
export function formColumn(connection: Connection, form: FormSchema | null): string | null {
  const disguise = disguiserFor(connection.site_url);
  const fields = form?.fields.map((field) => ({
    ...field,
    label: field.label && disguiseAll(field.label, disguise),
    placeholder: field.placeholder && disguiseAll(field.placeholder, disguise),
  }));
  return fields ? JSON.stringify({ fields }) : null;
}

export function textColumns({ title, description, content, seo_meta, ...lists }: ProductTexts) {
  return {
    ...lists,
    title: JSON.stringify(title),
    description: JSON.stringify(description),
    content: JSON.stringify(content),
    seo_meta: JSON.stringify(seo_meta),
  };
}

/** The same for equal values, in whatever order their keys are. */
export function digestOf(value: unknown): string {
  const inOrder = (_key: string, each: unknown) =>
    isRecord(each) ? Object.fromEntries(Object.entries(each).sort(([one], [other]) => (one < other ? -1 : 1))) : each;
  return createHash('sha256').update(JSON.stringify(value, inOrder)).digest('base64url').slice(0, 22);
}

export function digestsOf(theirs: ProductTexts, ours: ProductTexts): Digests {
  return Object.fromEntries(
    TEXT_FIELDS.map((field) => [field, { theirs: digestOf(theirs[field]), ours: digestOf(ours[field]) }]),
  );
}

export function hasNewTexts(digests: Digests, theirs: ProductTexts): boolean {
  return TEXT_FIELDS.some((field) => digests[field]?.theirs !== digestOf(theirs[field]));
}

/** Maps each link to the path of its copy, and leaves out those that could not be copied. */
export async function copyImages(site: Site, connection: Connection, links: string[]): Promise<Map<string, string>> {
  const copies = new Map<string, string>();
  const deadline = performance.now() + TIME_FOR_IMAGES_MS;
  const waiting = links.values();

  async function copyOneByOne(): Promise<void> {
    for (const link of waiting) {
      const content = performance.now() < deadline ? await download(site, connection, link) : undefined;
      if (!content) continue;
      try {
        copies.set(link, await storeImage(site.db, content));
      } catch (error) {
        if (!isRefusal(error, 'bad_request')) throw error;
      }
    }
  }

  await Promise.all(Array.from({ length: DOWNLOADS_AT_ONCE }, copyOneByOne));
  return copies;
}

async function download(site: Site, { id, site_url }: Connection, link: string): Promise<Buffer | undefined> {
  const inline = /^data:image\/\w+;base64,/.exec(link);
  if (inline) return Buffer.from(link.slice(inline[0].length), 'base64');

  const url = URL.parse(/^\/(?!\/)/.test(link) ? site_url + link : link, `${site_url}/`);
  if (!url) return undefined;

  const reply = await site.gate.run(`images:${id}`, () =>
    site.http.send({
      method: 'GET',
      url: url.href,
      // The operator chose the supplier's own origin. Any other is the supplier's choice.
      urlFrom: url.href.startsWith(`${new URL(site_url).origin}/`) ? 'operator' : 'stranger',
      timeoutMs: IMAGE_TIMEOUT_MS,
      maxBytes: MAX_IMAGE_BYTES,
    }),
  );
  return reply !== 'busy' && reply.kind === 'reply' && reply.status === 200 ? reply.body : undefined;
}

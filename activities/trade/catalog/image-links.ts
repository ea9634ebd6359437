import pLimit from 'p-limit';
import { Refusal } from '../../platform/common/errors.js';
import type { Localized } from '../../platform/common/schemas.js';
import { both, type Wording } from '../../platform/common/wording.js';
import { whyUrlIsRefused } from '../../platform/http/address-rules.js';
import type { Site } from '../../platform/site.js';
import { isStorableImage, MAX_IMAGE_BYTES, markImageUsed, storeImage } from './images.js';
import { imageLinksIn, withImageLinks } from './rich-text.js';

const DOWNLOADS_AT_ONCE = 4;
const MAX_DOWNLOADS = 60;
const TIME_FOR_EACH_MS = 10_000;
const TIME_FOR_ALL_MS = 40_000;

/** As opposed to an emoji, or to a fragment of a path that leads nowhere. */
const LINK = /^([a-z][a-z0-9+.-]*:|[/\\]{2}|\/uploads\/)/i;
const INLINE = /^data:image\/[\w+.-]+;base64,/i;

const REASONS = {
  unknown: both('no upload has that path', '本站没有这张图片'),
  tooMany: both('there are too many links to copy in one save', '一次保存中需要复制的外链图片过多'),
  notPublic: both('it is not a public http or https address', '这不是公网的 http 或 https 地址'),
  redirected: both('its host redirects elsewhere', '对方网站跳转到了其他地址'),
  tooLarge: both('it is larger than 5 MiB', '图片超过 5 MB'),
  notAnImage: both('it is not a PNG, JPEG, GIF or WebP image', '它不是 PNG、JPEG、GIF 或 WebP 图片'),
};

/**
 * The pages load nothing from another host, so every picture that an operator names passes through here: a link is
 * copied and replaced by the copy's path, or refused with the reason. Make one for a request, outside any transaction.
 */
export function imageKeeper(site: Site) {
  const deadline = performance.now() + TIME_FOR_ALL_MS;
  const inTurn = pLimit(DOWNLOADS_AT_ONCE);
  const outcomes = new Map<string, Promise<string | Wording>>();
  let downloads = 0;

  async function keep(link: string): Promise<string | Wording> {
    const url = URL.parse(link, site.config.publicUrl);
    if (url?.origin === new URL(site.config.publicUrl).origin && url.pathname.startsWith('/uploads/')) {
      return (await markImageUsed(site.db, url.pathname)) ? url.pathname : REASONS.unknown;
    }

    downloads += 1;
    if (downloads > MAX_DOWNLOADS || performance.now() > deadline) return REASONS.tooMany;
    const content = INLINE.test(link)
      ? Buffer.from(link.replace(INLINE, ''), 'base64')
      : await download(site, url?.href ?? link);
    if (!Buffer.isBuffer(content)) return content;
    return isStorableImage(content) ? storeImage(site.db, content) : REASONS.notAnImage;
  }

  async function pathOf(field: string, link: string, { mayBeMissing = false } = {}): Promise<string> {
    const pending = outcomes.get(link) ?? inTurn(keep, link);
    outcomes.set(link, pending);
    const outcome = await pending;
    if (typeof outcome === 'string') return outcome;
    if (mayBeMissing && outcome === REASONS.unknown) return link;

    // The request has failed, so what has not begun need not be fetched.
    downloads = MAX_DOWNLOADS;
    throw notCopied(field, link, outcome);
  }

  async function inHtml(field: string, html: string): Promise<string> {
    const links = imageLinksIn(html).filter((link) => LINK.test(link));
    // A text that came from another shop may name uploads that were lost there, and must still be open to edits.
    const paths = await Promise.all(
      links.map(async (link) => [link, await pathOf(field, link, { mayBeMissing: true })] as const),
    );
    return withImageLinks(html, new Map(paths));
  }

  return {
    /** A blank, or an emoji in place of an icon, stays as it is. */
    one: async (field: string, link: string) => (LINK.test(link) ? pathOf(field, link) : link),

    async inTexts(field: string, texts: Localized): Promise<Localized> {
      const entries = Object.entries(texts).map(async ([locale, html]) => [locale, await inHtml(field, html)]);
      return Object.fromEntries(await Promise.all(entries));
    },
  };
}

/** For a category or a member level. */
export async function withKeptIcon<Fields extends { icon?: string }>(site: Site, fields: Fields): Promise<Fields> {
  return fields.icon ? { ...fields, icon: await imageKeeper(site).one('icon', fields.icon) } : fields;
}

async function download(site: Site, url: string): Promise<Buffer | Wording> {
  if (whyUrlIsRefused(url, site.config.allowedNetworks)) return REASONS.notPublic;

  // Links come with text that was pasted from elsewhere, so they get no more trust than a stranger's.
  const reply = await site.http.send({
    method: 'GET',
    url,
    urlFrom: 'stranger',
    timeoutMs: TIME_FOR_EACH_MS,
    maxBytes: MAX_IMAGE_BYTES,
  });
  if (reply.kind !== 'reply') {
    if (reply.reason.includes('larger than')) return REASONS.tooLarge;
    return both(`its host could not be reached (${reply.reason})`, '连接不上对方网站，或对方没有及时响应');
  }
  if (reply.status === 200) return reply.body;
  if (reply.status >= 300 && reply.status < 400) return REASONS.redirected;
  return both(`its host answered ${reply.status}`, `对方网站没有提供图片（状态码 ${reply.status}）`);
}

function notCopied(field: string, link: string, reason: Wording): Refusal {
  const shown = link.length > 120 ? `${link.slice(0, 120)}…` : link;
  return new Refusal(
    400,
    'image_not_copied',
    both(
      `${field}: the picture at ${shown} could not be copied, because ${reason.en}. Upload the file instead.`,
      `无法复制图片 ${shown} ：${reason.zh}。请改为上传图片文件。`,
    ),
  );
}

import { readFile, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { unescape as decodePath } from 'node:querystring';
import { isRefusal } from '../../platform/common/errors.js';
import type { Localized } from '../../platform/common/schemas.js';
import type { Wording } from '../../platform/common/wording.js';
import { imageLinksIn } from '../../trade/catalog/rich-text.js';
import { importImage } from '../../trade/catalog/scaled-images.js';
import type { Move } from './move.js';

/** Dujiao-Next takes 10 MiB unless it is told otherwise. */
const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** An upload's link in HTML, Markdown or CSS, with or without a site before it. */
const UPLOAD_LINK = /(?<=^|["'(=,\s])(?:https?:\/\/[^/\s"'<>]+)?\/uploads\/[^\s"'<>(),&]+/g;

/** Copies the old shop's uploads as they are asked for, each once. `owner` names whose picture it is, for the report. */
export class Pictures {
  readonly #copies = new Map<string, string | undefined>();

  constructor(
    private readonly move: Move,
    private readonly siteUrl: string,
  ) {}

  /** The link to use here, or undefined if the picture is lost. What is no link, such as an emoji, stays as it is. */
  async copy(link: string, owner: string | Wording): Promise<string | undefined> {
    if (!this.#copies.has(link)) this.#copies.set(link, await this.#store(link, owner));
    return this.#copies.get(link);
  }

  async copyAll(links: string[], owner: string | Wording): Promise<string[]> {
    const copies = [];
    for (const link of links) copies.push(await this.copy(link, owner));
    return copies.filter((copy) => copy !== undefined);
  }

  /** The texts, with their links pointed at the copies. A link to a lost file stays, to show what was there. */
  async copyWithin(texts: Localized, owner: string | Wording): Promise<Localized> {
    const changed: Localized = {};
    for (const [locale, text] of Object.entries(texts)) {
      const elsewhere = imageLinksIn(text).filter((link) => /^https?:/i.test(link));
      await this.copyAll([...(text.match(UPLOAD_LINK) ?? []), ...elsewhere], owner);
      changed[locale] = text.replace(UPLOAD_LINK, (link) => this.#copies.get(link) ?? link);
    }
    return changed;
  }

  async #store(link: string, owner: string | Wording): Promise<string | undefined> {
    const { notes, trx } = this.move;
    const path = /^(https?:\/\/[^/]+)?\/?uploads\/([^?#]+)/i.exec(link);
    const content = path?.[2] ? await this.#read(decodePath(path[2])) : undefined;

    if (!content) {
      const isElsewhere = /^https?:/i.test(link) && URL.parse(link)?.host !== URL.parse(this.siteUrl)?.host;
      if (!isElsewhere && !path) return link;
      notes.add(isElsewhere ? 'picture_elsewhere' : 'missing_picture', { name: owner, detail: link });
      return isElsewhere ? link : undefined;
    }

    try {
      return await importImage(trx, content);
    } catch (error) {
      if (!isRefusal(error, 'bad_request')) throw error;
      notes.add('not_a_picture', { name: owner, detail: link });
      return undefined;
    }
  }

  /** Suppliers wrote some of these paths, so none may lead out of the folder. */
  async #read(path: string): Promise<Buffer | undefined> {
    const folder = join(this.move.shop.config.folder, 'uploads');
    const file = join(folder, path);
    const found = file.startsWith(folder + sep) ? await stat(file).catch(() => undefined) : undefined;
    return found?.isFile() && found.size <= MAX_FILE_BYTES ? readFile(file).catch(() => undefined) : undefined;
  }
}

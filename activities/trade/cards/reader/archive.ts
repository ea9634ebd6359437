import { crc32 } from 'node:zlib';
import { SaxesParser } from 'saxes';
import yauzl from 'yauzl';
import { messageOf, Refusal } from '../../../platform/common/errors.js';
import { excerpt } from '../../../platform/common/json.js';
import { both } from '../../../platform/common/wording.js';
import { tooLarge } from '../limits.js';
import { unreadable } from './rows.js';

const MAX_ENTRIES = 2000;
const MAX_UNPACKED_BYTES = 400 * 1024 * 1024;
const MAX_DEPTH = 32;
const MAX_BYTES_BETWEEN_TAGS = 1024 * 1024;

/** Real sheets shrink about tenfold, and a zip bomb a thousandfold. */
const MAX_RATIO = 200;
const RATIO_FREE_BYTES = 4 * 1024 * 1024;

/** Names come without their namespace prefix, which differs from one writer to the next. */
export type XmlHandlers = {
  open?: (name: string, attributes: Record<string, string>) => void;
  text?: (text: string) => void;
  close?: (name: string) => void;
};

export const localName = (name: string) => name.slice(name.indexOf(':') + 1);

const damaged = (error: unknown) =>
  error instanceof Refusal
    ? error
    : unreadable(
        both(`the workbook is damaged (${excerpt(messageOf(error), 100)}); save it again`, '工作簿已损坏，请重新保存'),
      );

/** The XML parts of a zip file, read as streams and within bounds. */
export class Archive {
  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly entries: Map<string, yauzl.Entry>,
  ) {}

  static async open(file: Buffer): Promise<Archive> {
    try {
      const zip = await yauzl.fromBufferPromise(file);
      if (zip.entryCount > MAX_ENTRIES)
        throw tooLarge(
          both(`the workbook has more than ${MAX_ENTRIES} parts`, `工作簿的组成部分超过 ${MAX_ENTRIES} 个`),
        );

      const entries = new Map<string, yauzl.Entry>();
      let unpacked = 0;
      // yauzl stops a part that outgrows its declared size, so the declared sizes can be trusted.
      for await (const entry of zip.eachEntry()) {
        entries.set(entry.fileName.toLowerCase(), entry);
        unpacked += entry.uncompressedSize;
      }
      if (unpacked > Math.min(MAX_UNPACKED_BYTES, RATIO_FREE_BYTES + MAX_RATIO * file.length)) {
        const megabytes = Math.round(unpacked / 1024 / 1024);
        throw tooLarge(
          both(`the workbook unpacks to ${megabytes} MB, which is too much`, `工作簿解压后有 ${megabytes} MB，过大`),
        );
      }
      return new Archive(zip, entries);
    } catch (error) {
      throw damaged(error);
    }
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  async read(path: string, handlers: XmlHandlers): Promise<void> {
    for await (const _piece of this.stream(path, handlers));
  }

  /** Pauses after each piece, so that the caller can pass on what its handlers gathered. */
  async *stream(path: string, handlers: XmlHandlers): AsyncIterable<void> {
    const parser = new SaxesParser({ xmlns: false, position: false } as const);
    let [depth, bytesSinceTag, checksum] = [0, 0, 0];

    parser.on('opentag', ({ name, attributes }) => {
      if (++depth > MAX_DEPTH) throw new Error('its XML is nested too deeply');
      bytesSinceTag = 0;
      handlers.open?.(localName(name), attributes);
    });
    parser.on('closetag', ({ name }) => {
      depth--;
      handlers.close?.(localName(name));
    });
    parser.on('text', (text) => handlers.text?.(text));
    parser.on('cdata', (text) => handlers.text?.(text));

    try {
      const entry = this.entries.get(path.toLowerCase());
      if (!entry) throw new Error(`${path} is missing`);

      const decoder = new TextDecoder('utf-8', { fatal: true });
      for await (const piece of await this.zip.openReadStreamPromise(entry)) {
        checksum = crc32(piece, checksum);
        bytesSinceTag += piece.length;
        parser.write(decoder.decode(piece, { stream: true }));
        if (bytesSinceTag > MAX_BYTES_BETWEEN_TAGS) throw new Error('one of its values is too long');
        yield;
      }
      parser.close();
      if (checksum !== entry.crc32) throw new Error(`${path} fails its checksum`);
    } catch (error) {
      throw damaged(error);
    }
  }
}

import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf } from '../../platform/common/errors.js';
import { END_OF_TABLE, type Manifest, manifestSchema } from './format.js';

const TERMINATOR = Buffer.from(END_OF_TABLE);
const NEWLINE = 0x0a;

/** Reads a backup from front to back: `manifest`, then `table` once for each that it lists, then `finish`. */
export class BackupReader {
  readonly #chunks: AsyncIterator<Buffer>;
  #buffered: Buffer = Buffer.alloc(0);

  constructor(input: Readable) {
    // An error in either stream reaches us through the iterator.
    this.#chunks = pipeline(input, createGunzip(), () => {})[Symbol.asyncIterator]();
  }

  async manifest(): Promise<Manifest> {
    await this.#bufferWholeLine();
    const line = this.#take(this.#buffered.indexOf(NEWLINE) + 1);
    try {
      return manifestSchema.parse(JSON.parse(line.toString()));
    } catch {
      throw unreadable('it is not a Waystation backup');
    }
  }

  /** The next table's rows, many at a time. */
  async *table(): AsyncGenerator<Buffer> {
    for (;;) {
      await this.#bufferWholeLine();
      if (this.#buffered.subarray(0, TERMINATOR.length).equals(TERMINATOR)) break;
      const beforeTerminator = this.#buffered.indexOf(`\n${END_OF_TABLE}`);
      yield this.#take((beforeTerminator >= 0 ? beforeTerminator : this.#buffered.lastIndexOf(NEWLINE)) + 1);
    }
    this.#take(TERMINATOR.length);
  }

  /** Gzip checks its checksum only at the very end. */
  async finish(): Promise<void> {
    if (this.#buffered.length > 0 || (await this.#nextChunk())) throw unreadable('it goes on after its last table');
  }

  async #bufferWholeLine(): Promise<void> {
    const parts = [this.#buffered];
    while (!parts.at(-1)?.includes(NEWLINE)) {
      const chunk = await this.#nextChunk();
      if (!chunk) throw unreadable('it ends too soon');
      parts.push(chunk);
    }
    this.#buffered = Buffer.concat(parts);
  }

  async #nextChunk(): Promise<Buffer | undefined> {
    try {
      return (await this.#chunks.next()).value;
    } catch (error) {
      throw unreadable(messageOf(error));
    }
  }

  #take(length: number): Buffer {
    const taken = this.#buffered.subarray(0, length);
    this.#buffered = this.#buffered.subarray(length);
    return taken;
  }
}

function unreadable(reason: string): Error {
  return new Error(`The backup cannot be read (${reason}). Nothing was restored.`);
}

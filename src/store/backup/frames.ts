/*
 * A backup is a gzip stream of `SIGNATURE` and frames, each a 4-byte length and so many bytes. The first frame is the
 * manifest. Then each table's COPY text follows in frames, closed by an empty one.
 */

export const SIGNATURE = Buffer.from('Postern backup 1\n');

export class BadBackup extends Error {}

export function frame(bytes: Buffer): Buffer {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(bytes.length);
  return Buffer.concat([length, bytes]);
}

export interface FrameReader {
  next(): Promise<Buffer>;
  section(): AsyncGenerator<Buffer>;
  /** Reads to the end, which is where gzip has its checksum. */
  end(): Promise<void>;
}

export async function readFrames(stream: AsyncIterable<Buffer>): Promise<FrameReader> {
  const chunks = stream[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
  let rest: Buffer = Buffer.alloc(0);

  async function take(count: number): Promise<Buffer> {
    const pieces = [rest];
    for (let size = rest.length; size < count;) {
      const { value } = await chunks.next();
      if (!value) throw new BadBackup('it is cut short');
      pieces.push(value);
      size += value.length;
    }
    const bytes = pieces.length > 1 ? Buffer.concat(pieces) : rest;
    rest = bytes.subarray(count);
    return bytes.subarray(0, count);
  }
  const next = async (): Promise<Buffer> => take((await take(4)).readUInt32BE());

  if (!SIGNATURE.equals(await take(SIGNATURE.length))) throw new BadBackup('it is no backup of Postern');
  return {
    next,
    async *section() {
      for (let bytes = await next(); bytes.length > 0; bytes = await next()) yield bytes;
    },
    async end() {
      if (rest.length > 0 || !(await chunks.next()).done) throw new BadBackup('it goes on past its end');
    },
  };
}

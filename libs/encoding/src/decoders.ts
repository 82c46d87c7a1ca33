import { TextDecoder } from 'node:util';
import { illegalArgument } from '#errors';

/** Turns pieces of input into text, and drops a leading byte-order mark. It throws on bytes that are no text. */
export interface Decoder {
  readonly encoding: string;
  decode(bytes?: Uint8Array, options?: { stream: boolean }): string;
}

class Utf32Decoder implements Decoder {
  private rest: Buffer = Buffer.alloc(0);
  private atStart = true;

  constructor(readonly encoding: 'utf-32le' | 'utf-32be') {}

  decode(piece: Uint8Array = Buffer.alloc(0), { stream } = { stream: false }): string {
    const bytes = Buffer.concat([this.rest, piece]);
    const whole = bytes.length - (bytes.length % 4);
    this.rest = bytes.subarray(whole);
    if (!stream && this.rest.length > 0) throw new RangeError('the last character is cut short');
    let text = '';
    for (let at = 0; at < whole; at += 4) {
      const point = this.encoding === 'utf-32le' ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
      if (point >= 0xd800 && point <= 0xdfff) throw new RangeError('a surrogate is no character');
      if (!this.atStart || point !== 0xfeff) text += String.fromCodePoint(point);
      this.atStart = false;
    }
    return text;
  }
}

/** A decoder for a label such as `utf-16le` or `windows-1252`. An unknown label is refused. */
export function decoderFor(label: string): Decoder {
  if (label === 'utf-32le' || label === 'utf-32be') return new Utf32Decoder(label);
  try {
    const decoder = new TextDecoder(label, { fatal: true });
    // Node's shortcut for whole inputs reads Windows-1252 as Latin-1, and so loses `€`. Streaming turns it off.
    if (decoder.encoding === 'windows-1252') decoder.decode(new Uint8Array(), { stream: true });
    return decoder;
  } catch {
    throw illegalArgument(`unknown text encoding [${label}]; use a name such as utf-8 or windows-1252`);
  }
}

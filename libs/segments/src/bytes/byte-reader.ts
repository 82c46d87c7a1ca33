/** Up to this length, as most suffixes of terms are, a loop makes a string faster than a call into Node does. */
const MAX_SPELLED_BYTES = 8;

/** A position in bytes that have passed their checksum. */
export class ByteReader {
  constructor(
    public bytes: Buffer,
    public at = 0,
  ) {}

  varint(): number {
    const { bytes } = this;
    let byte = bytes[this.at++];
    if (byte < 0x80) return byte;
    let value = byte & 0x7f;
    for (let scale = 128; byte >= 0x80; scale *= 128) {
      byte = bytes[this.at++];
      value += (byte & 0x7f) * scale;
    }
    return value;
  }

  latin1(length: number): string {
    const start = this.at;
    this.at += length;
    if (length > MAX_SPELLED_BYTES) return this.bytes.toString('latin1', start, this.at);
    let text = '';
    for (let at = start; at < this.at; at++) text += String.fromCharCode(this.bytes[at]);
    return text;
  }
}

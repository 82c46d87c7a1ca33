import type { DocumentEvent } from '#events';
import type { FieldValue, ParsedRow } from '#mapping';
import { BuiltIn } from '../built-in-fields';
import type { Footer } from '../footer';
import { LinesWriter } from '../lines/writer';
import type { ByteSink } from '../storage/byte-source';
import { PageWriter } from '../storage/page-writer';
import { KeywordFieldBuilder } from './keyword-field';
import { NumberFieldBuilder } from './number-field';
import { TextFieldBuilder } from './text-field';

const NO_LINE = new Uint8Array(0);

/** A builder for each field name, made when it is first used. */
class Builders<T> extends Map<string, T> {
  constructor(private readonly Builder: new (name: string) => T) {
    super();
  }

  of(name: string): T {
    let builder = this.get(name);
    if (!builder) this.set(name, (builder = new this.Builder(name)));
    return builder;
  }
}

/** Builds one segment from at least one version, given in the order of `seq_no`. */
export class SegmentBuilder {
  private readonly out: PageWriter;
  private readonly lines: LinesWriter;
  private readonly numbers = new Builders(NumberFieldBuilder);
  private readonly keywords = new Builders(KeywordFieldBuilder);
  private readonly texts = new Builders(TextFieldBuilder);
  rowCount = 0;

  constructor(sink: ByteSink) {
    this.out = new PageWriter(sink);
    this.lines = new LinesWriter(this.out);
  }

  /** `line` is the event's bytes in the log. A delete has one row with no values. */
  add(event: DocumentEvent, line: Uint8Array, rows: readonly ParsedRow[]): void {
    for (const { nestedPath, values } of rows) {
      const row = this.rowCount++;
      this.addVersionNumbers(row, event);
      if (nestedPath === undefined) this.addIdentity(row, event);
      else this.keywords.of(BuiltIn.nestedPath).add(row, nestedPath);
      this.lines.add(nestedPath === undefined ? line : NO_LINE);
      for (const value of values) this.addValue(row, value);
    }
  }

  finish(): void {
    const { out, rowCount } = this;
    const lines = this.lines.finish();
    const builders = [...this.numbers.values(), ...this.keywords.values(), ...this.texts.values()];
    const footer: Footer = {
      rowCount,
      lines,
      fields: builders.flatMap((builder) => builder.write(out, rowCount)),
    };
    out.finish(Buffer.from(JSON.stringify(footer)));
  }

  private addVersionNumbers(row: number, event: DocumentEvent): void {
    const { numbers } = this;
    numbers.of(BuiltIn.seqNo).add(row, event.seq_no);
    numbers.of(BuiltIn.version).add(row, event.version);
    numbers.of(BuiltIn.recordedAt).add(row, event.recorded_at);
    numbers.of(BuiltIn.epoch).add(row, event.epoch);
    numbers.of(BuiltIn.tombstone).add(row, event.op === 'delete' ? 1 : 0);
  }

  private addIdentity(row: number, event: DocumentEvent): void {
    const { keywords } = this;
    keywords.of(BuiltIn.id).add(row, event.id);
    keywords.of(BuiltIn.op).add(row, event.op);
    if (event.routing !== undefined) keywords.of(BuiltIn.routing).add(row, event.routing);
    if (event.actor !== undefined) keywords.of(BuiltIn.actor).add(row, event.actor);
    if (event.reason !== undefined) keywords.of(BuiltIn.reason).add(row, event.reason);
  }

  private addValue(row: number, { field, value }: FieldValue): void {
    if (typeof value !== 'string') this.numbers.of(field.name).add(row, value);
    else if (field.storage === 'text')
      this.texts.of(field.name).add(row, value, field.analyzer, field.positionGap);
    else this.keywords.of(field.name).add(row, value);
  }
}

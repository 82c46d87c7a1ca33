import type { Micros } from '#events';
import { BuiltIn } from '../built-in-fields';
import { readNumberColumn, rowsUpTo, writeColumn } from '../columns/column';
import { normsOf } from '../columns/norms';
import type { Footer, StoredField } from '../footer';
import { LinesWriter, type StoredLines } from '../lines/writer';
import type { Segment } from '../segment';
import type { ByteSink } from '../storage/byte-source';
import { PageWriter } from '../storage/page-writer';
import { TermsWriter } from '../terms/writer';
import { copyContent } from './copy-content';
import { gatherColumn, renumberOrdinals } from './merge-columns';
import { mergeTerms } from './merge-terms';
import { type MergeInput, planRows, type RowPlan, type SegmentKind } from './row-plan';
import { TermSource } from './term-source';

export interface MergeOptions {
  /** What was superseded by this time goes to a segment of its own. */
  sealUntil?: Micros;
  /** Whether to spend more time on making superseded versions small. */
  packHistory?: boolean;
}

interface Output {
  plan: RowPlan;
  out: PageWriter;
  fields: StoredField[];
}

/**
 * Merges segments into one segment of each kind, asking for a sink for each that gets rows. It holds one
 * field's column and dictionary at a time, and streams postings and lines.
 */
export async function mergeSegments(
  inputs: MergeInput[],
  sinkFor: (kind: SegmentKind) => ByteSink,
  { sealUntil = -Infinity, packHistory = false }: MergeOptions = {},
): Promise<void> {
  const segments = inputs.map((input) => input.segment);
  const plans = await planRows(inputs, sealUntil);
  const outputs: Output[] = plans.map((plan) => ({
    plan,
    out: new PageWriter(sinkFor(plan.kind)),
    fields: [],
  }));
  const isRetirement = !packHistory && segments.length === 1 && plans.length === 1 && !segments[0].isHistory;
  const lines = await (isRetirement
    ? keepAsItIs(segments[0], outputs[0])
    : mergeParts(segments, outputs, packHistory));
  outputs.forEach(({ plan, out, fields }, i) => {
    const { rowCount } = plan;
    if (plan.kind !== 'latest') {
      const entries = { rows: rowsUpTo(rowCount), values: plan.ends.view() };
      fields.push({ name: BuiltIn.supersededAt, column: writeColumn(out, entries, rowCount) });
    }
    const footer: Footer = { rowCount, lines: lines[i], fields };
    out.finish(Buffer.from(JSON.stringify(footer)));
  });
}

/** A segment whose rows all go one way needs no more than their ends added, at a twentieth of a merge's cost. */
async function keepAsItIs(segment: Segment, { out, fields }: Output): Promise<StoredLines[]> {
  await copyContent(segment, out);
  fields.push(...segment.footer.fields);
  return [segment.footer.lines];
}

async function mergeParts(
  segments: Segment[],
  outputs: Output[],
  packHistory: boolean,
): Promise<StoredLines[]> {
  const lines = await mergeLines(segments, outputs, packHistory);
  for (const name of new Set(segments.flatMap((segment) => [...segment.fields.keys()]))) {
    if (name !== BuiltIn.supersededAt) await mergeField(name, segments, outputs);
  }
  return lines;
}

async function mergeLines(
  segments: Segment[],
  outputs: Output[],
  packHistory: boolean,
): Promise<StoredLines[]> {
  const stored: StoredLines[] = [];
  for (const { plan, out } of outputs) {
    const scans = await Promise.all(segments.map(async (segment) => (await segment.lines()).scan()));
    const writer = new LinesWriter(
      out,
      packHistory && plan.kind !== 'latest' ? 'deflate' : 'lz4',
      plan.rowCount,
    );
    for (let row = 0; row < plan.rowCount; row++) {
      const scan = scans[plan.inputs.values[row]];
      const oldRow = plan.oldRows.values[row];
      writer.add(scan.peek(oldRow) ?? (await scan.read(oldRow)));
    }
    stored.push(writer.finish());
  }
  return stored;
}

async function mergeField(name: string, segments: Segment[], outputs: Output[]): Promise<void> {
  const stored = segments.map((segment) => segment.fields.get(name));
  const columns = await Promise.all(
    segments.map(
      async ({ pages, rowCount }, i) => stored[i] && readNumberColumn(pages, stored[i].column, rowCount),
    ),
  );
  const holders = outputs
    .map((output) => ({ ...output, entries: gatherColumn(output.plan, columns) }))
    .filter(({ entries }) => entries.rows.length > 0);
  const text = stored.find((field) => field)?.terms?.text;
  if (text === undefined) {
    for (const { plan, out, fields, entries } of holders) {
      fields.push({ name, column: writeColumn(out, entries, plan.rowCount) });
    }
    return;
  }

  const termOutputs = holders.map((holder) => ({
    ...holder,
    writer: new TermsWriter(
      holder.out,
      name,
      text ? normsOf(holder.entries, holder.plan.rowCount) : undefined,
    ),
    newOrdinals: stored.map((field) => new Int32Array(field?.terms?.size ?? 0)),
  }));
  const sources = stored.flatMap((field, i) =>
    field?.terms ? [TermSource.open(i, segments[i].pages, field.terms)] : [],
  );
  await mergeTerms(await Promise.all(sources), termOutputs);
  for (const { plan, out, fields, entries, writer, newOrdinals } of termOutputs) {
    const terms = writer.finish();
    const column = writeColumn(
      out,
      text ? entries : renumberOrdinals(plan, entries, newOrdinals),
      plan.rowCount,
    );
    fields.push({ name, terms, column });
  }
}

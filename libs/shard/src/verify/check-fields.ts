import { randomInt } from 'node:crypto';
import { seqNoOf } from '#events';
import { BuiltIn, Fingerprint, Segment } from '#segments';
import type { JobRunner } from '../jobs/job-runner';
import { Mismatch } from './findings';
import { eventLinesOf, type Inspection } from './inspection';

/** Events that are indexed again at a time. A search of new events may wait for one such job. */
const PIECE_BYTES = 1024 * 1024;
const NEWLINE = Buffer.from('\n');

/** Indexes a segment's events again, and checks that its postings and columns are what they give. */
export async function checkFields(segment: Segment, inspection: Inspection, jobs: JobRunner): Promise<void> {
  const seed = randomInt(2 ** 32);
  const stored = new Fingerprint(segment.rowCount, seed, inspection.pause);
  const rebuilt = new Fingerprint(segment.rowCount, seed, inspection.pause);
  await stored.add(segment);
  for await (const payload of piecesOf(segment)) {
    const { definitions } = inspection;
    const bytes = await jobs.run('index', { payload, definitions }, { bytes: payload.length });
    const piece = await Segment.inMemory(bytes, segment.pages.cache);
    await rebuilt.add(piece).finally(() => piece.release());
  }

  const names = new Set([...stored.fields.keys(), ...rebuilt.fields.keys()]);
  const fields = [...names].filter((name) => stored.fields.get(name) !== rebuilt.fields.get(name));
  const row = stored.rows.findIndex((sum, at) => sum !== rebuilt.rows[at]);
  if (row < 0 && fields.length === 0 && stored.rowCount === rebuilt.rowCount) return;
  const file = segment.source.name;
  const seqNo = await seqNoAt(segment, row);
  const reason = `what [${file}] has indexed of [${fields.join(', ')}] is not what event ${seqNo} gives`;
  throw new Mismatch({ seq_no: seqNo, file, reason });
}

/** A segment's events as NDJSON. Each line must stand at its event's root row, as a hit is fetched from there. */
async function* piecesOf(segment: Segment): AsyncIterable<Buffer> {
  const nested = (await segment.ordinals(BuiltIn.nestedPath))?.starts;
  let parts: Buffer[] = [];
  let bytes = 0;
  for await (const { line, row } of eventLinesOf(segment)) {
    if (nested && nested[row] < nested[row + 1]) {
      const [file, seqNo] = [segment.source.name, seqNoOf(line)];
      throw new Mismatch({ seq_no: seqNo, file, reason: `[${file}] has event ${seqNo} at a nested row` });
    }
    parts.push(line, NEWLINE);
    if ((bytes += line.length) < PIECE_BYTES) continue;
    yield Buffer.concat(parts);
    [parts, bytes] = [[], 0];
  }
  if (bytes > 0) yield Buffer.concat(parts);
}

/** By the lines, which have been checked, and not by the columns, which are in doubt. */
async function seqNoAt(segment: Segment, wanted: number): Promise<number | undefined> {
  for await (const { line, row } of eventLinesOf(segment)) if (row >= wanted) return seqNoOf(line);
  return undefined;
}

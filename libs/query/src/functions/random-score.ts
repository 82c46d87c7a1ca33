import { avalanche, type SegmentView } from '#segments';
import type { FieldType } from '#mapping';
import type { DslObject } from '../dsl/dsl-object';
import { queryError } from '../query-error';
import type { QueryParser } from '../query-parser';
import { TERMS_PER_BATCH } from '../terms/term-pattern';
import { numbersOf, type RowFunction, type ScoreFunction } from './score-function';

/** A score in [0, 1) that depends only on the seed and on a field, which is `_id` with a seed and else `_seq_no`. */
export function randomScore(options: DslObject, parser: QueryParser): ScoreFunction {
  const seed = options.string('seed');
  const name = options.string('field') ?? (seed === undefined ? '_seq_no' : '_id');
  const field = parser.field(name)?.type;
  if (!field || field.storage === 'text')
    throw queryError(`[random_score] needs a keyword or number field, which [${name}] is not`);
  const salt = hashText(`${seed ?? parser.context.now}`, 0);
  return {
    description: `random(${name})`,
    async bind(segment) {
      const hashOfRow = await bindHash(segment, field, salt);
      return (row) => (hashOfRow(row) >>> 8) / 2 ** 24;
    },
  };
}

async function bindHash(segment: SegmentView, field: FieldType, salt: number): Promise<RowFunction> {
  if (field.storage === 'number') {
    const numbers = await numbersOf(segment, field);
    return (row) => hashText(String(numbers(row)[0]), salt);
  }
  const [dictionary, column] = [await segment.terms(field.name), await segment.ordinals(field.name)];
  if (!dictionary || !column) return () => salt;
  const hashes = new Int32Array(dictionary.size);
  for (let first = 0; first < dictionary.size; first += TERMS_PER_BATCH) {
    const terms = await dictionary.terms(first, Math.min(dictionary.size, first + TERMS_PER_BATCH));
    hashes.set(
      terms.map((term) => hashText(term, salt)),
      first,
    );
  }
  const { starts, values } = column;
  return (row) => (starts && starts[row] === starts[row + 1] ? salt : hashes[values[starts?.[row] ?? row]]);
}

/** FNV-1a, and then murmur3's final mix so that near texts give far hashes. */
function hashText(text: string, salt: number): number {
  let hash = 0x811c9dc5 ^ salt;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return avalanche(hash);
}

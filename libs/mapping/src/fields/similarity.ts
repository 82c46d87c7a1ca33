import { illegalArgument, unsupported } from '#errors';
import type { Similarity } from '../field-type';
import { mappingError } from '../mapping-error';
import type { FieldSetup } from './mapped-field';

const BM25 = { type: 'BM25', k1: 1.2, b: 0.75 } as const;

/** A built-in similarity, or one that the settings define under `index.similarity`. */
export function similarityOf({ name: field, definition, settings }: FieldSetup): Similarity {
  const name = definition.similarity ?? 'default';
  const setting = (key: string): unknown => settings[`index.similarity.${name}.${key}`];
  const type = setting('type') ?? (name === 'default' ? 'BM25' : name);
  if (type === 'boolean') return { type };
  if (type === 'BM25') {
    if (setting('discount_overlaps') === 'false')
      throw unsupported('[discount_overlaps: false] in a similarity');
    const [k1, b] = [Number(setting('k1') ?? BM25.k1), Number(setting('b') ?? BM25.b)];
    if (Number.isFinite(k1) && k1 >= 0 && b >= 0 && b <= 1) return { type, k1, b };
    throw illegalArgument(`the similarity [${name}] needs a [k1] of at least 0, and a [b] from 0 to 1`);
  }
  if (setting('type') !== undefined)
    throw unsupported(`the similarity [${String(type)}]`, 'use BM25 or boolean');
  throw mappingError(`unknown similarity [${name}] on field [${field}]; use BM25 or boolean`);
}

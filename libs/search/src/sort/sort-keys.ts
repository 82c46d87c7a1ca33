import { type FieldType, unmappedField } from '#mapping';
import { isDocumentOrder, type SortClause } from '../request/sort-clauses';
import type { ShardContext } from '../shard/shard-context';
import { documentKey, SCORE_KEY } from './built-in-keys';
import { nestedValues, ownValues } from './match-values';
import { NumberKey } from './number-key';
import type { SortKey } from './sort-key';
import { TermKey } from './term-key';

/** Binds a clause to an index. The rows to be sorted are objects of the nested field `level`, or else roots. */
export async function bindSortKey(
  context: ShardContext,
  clause: SortClause,
  level?: string,
): Promise<SortKey> {
  if (clause.field === '_score') return SCORE_KEY;
  if (isDocumentOrder(clause)) return documentKey(context.subject.ordinal);
  const mapped = context.mapping.field(clause.field);
  const field = mapped ?? standIn(context, clause);
  field.requireAggregatable();
  const readValues = mapped && clause.nested ? await nestedValues(context, clause.nested, level) : ownValues;
  if (field.storage === 'number') return new NumberKey(context, field, clause, readValues);
  if (clause.numericType) {
    throw context.error(
      `[numeric_type] needs a number or date field, and [${clause.field}] is [${field.type}]`,
    );
  }
  return new TermKey(context, field, clause, readValues);
}

function standIn(context: ShardContext, { field, unmappedType }: SortClause): FieldType {
  if (unmappedType !== undefined) return unmappedField(field, unmappedType);
  throw context.error(
    `No mapping found for [${field}] to sort on; give the sort an [unmapped_type] to allow that`,
  );
}

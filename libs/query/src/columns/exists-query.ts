import type { IndexedField } from '#mapping';
import type { Query, ShardSearch, Weight } from '../query';
import { NO_ROWS } from '../rows/row-sets';
import { ConstantWeight } from '../scoring/constant-weight';
import { rowsWithValue } from './column-scans';

/** The rows that have a value in one field. */
export class ExistsQuery implements Query {
  constructor(private readonly field: Pick<IndexedField, 'name' | 'storage'>) {}

  async weight(_search: ShardSearch, boost = 1): Promise<Weight> {
    const { name, storage } = this.field;
    return new ConstantWeight(this, boost, {
      async rows(segment, within) {
        const column = await (storage === 'keyword' ? segment.ordinals(name) : segment.numbers(name));
        return column ? rowsWithValue(column, within ?? (await segment.roots())) : NO_ROWS;
      },
    });
  }

  describe(): string {
    return `${this.field.name}:*`;
  }
}

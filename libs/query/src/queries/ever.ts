import { unsupported } from '#errors';
import type { SegmentView } from '#segments';
import type { Checkpoint } from '../checkpoint';
import { NamedQuery, namedQueries } from '../compound/named-query';
import { readQuery } from '../dsl/query-body';
import { innerHitsOf } from '../inner-hits';
import type { Query, ShardSearch, Weight } from '../query';
import type { QueryReader } from '../query-parser';
import { NestedRows } from '../rows/nested-rows';
import { intersectRows } from '../rows/row-sets';
import { ConstantWeight } from '../scoring/constant-weight';
import { soughtBy, type SoughtText } from '../sought-text';
import { TERMS_PER_BATCH } from '../terms/term-pattern';
import { idsQuery } from '../terms/term-set-query';

/** With fewer wanted ids than this in a batch, reading them one by one is cheaper than reading the batch. */
const MIN_IDS_FOR_BATCH_READ = 64;

export const ever: QueryReader = (body, parser) =>
  readQuery(body, 'ever', (options) => {
    const query = parser.parseAt(undefined, options.value('query') ?? options.missing('query'));
    if (innerHitsOf(query).length > 0)
      throw unsupported('[inner_hits] inside [ever]', 'search the ::history index');
    // A name inside `ever` reports whether any version matched that clause.
    const named = [...namedQueries(query)].map(
      ([name, clause]) => new NamedQuery(name, new EverQuery(clause, parser.nestedPath)),
    );
    return new EverQuery(query, parser.nestedPath, named);
  });

/** The visible documents of which some version, up to the view's time, matches a query. */
class EverQuery implements Query {
  /** Under a `nestedPath` it finds the objects of those documents. */
  constructor(
    private readonly query: Query,
    private readonly nestedPath?: string,
    readonly children: Query[] = [],
  ) {}

  async weight(search: ShardSearch, boost = 1): Promise<Weight> {
    const { nestedPath } = this;
    const documents = await idsQuery(await this.matchingIds(search)).weight(search);
    return new ConstantWeight(this, boost, {
      async rows(segment, within) {
        if (nestedPath === undefined)
          return (await documents.matches(segment, { scores: false, within })).rows;
        const roots = await documents.matches(segment, { scores: false });
        const { rows } = (await NestedRows.of(segment, nestedPath)).childrenOf(roots.rows);
        return within ? intersectRows(rows, within) : rows;
      },
      cost: (segment) => documents.cost(segment),
    });
  }

  describe(): string {
    return `Ever(${this.query.describe()})`;
  }

  sought(): SoughtText[] {
    return soughtBy(this.query);
  }

  private async matchingIds({ view, checkpoint }: ShardSearch): Promise<string[]> {
    const history = await view.history();
    const weight = await this.query.weight({ view: history, checkpoint });
    const ids = new Set<string>();
    for (const segment of history.segments) {
      const { rows } = await weight.matches(segment, { scores: false });
      await collectIds(segment, rows, ids, checkpoint);
    }
    return [...ids];
  }
}

/** Only roots have an id, so a nested row among `rows` adds nothing. */
async function collectIds(
  segment: SegmentView,
  rows: Int32Array,
  ids: Set<string>,
  checkpoint: Checkpoint,
): Promise<void> {
  const dictionary = rows.length > 0 && (await segment.terms('_id'));
  const column = dictionary && (await segment.ordinals('_id'));
  if (!dictionary || !column) return;
  const { starts, values } = column;
  const roots = starts ? rows.filter((row) => starts[row + 1] > starts[row]) : rows;
  const ordinals = roots.map((row) => values[starts ? starts[row] : row]).sort();
  for (let from = 0, to = 0; from < ordinals.length; from = to) {
    const first = ordinals[from];
    while (to < ordinals.length && ordinals[to] < first + TERMS_PER_BATCH) to++;
    const batch =
      to - from >= MIN_IDS_FOR_BATCH_READ && (await dictionary.terms(first, ordinals[to - 1] + 1));
    for (let i = from; i < to; i++)
      ids.add(batch ? batch[ordinals[i] - first] : await dictionary.term(ordinals[i]));
    await checkpoint.pause();
  }
}

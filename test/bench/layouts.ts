import { PROPERTIES, type Version } from './workload';

export interface Read {
  path: string;
  body?: object;
}

/** How an engine is used to keep the documents, and to read their past if it keeps that. */
export interface Layout {
  name: string;
  /** Each index's mapped fields. The first has the current documents. */
  indices: Record<string, object>;
  /** The `_bulk` lines for one version. */
  lines(version: Version): string;
  /** What stands for the end of a round in `asOf`. */
  moment?(round: number): string | number;
  asOf?(moment: string | number, body: { query?: object }): Read;
  history?(id: string): Read;
}

const indexLines = (index: string, id: string, source: string) =>
  `{"index":{"_index":"${index}","_id":"${id}"}}\n${source}\n`;

export function plain(index: string): Layout {
  return {
    name: 'OpenSearch, plain',
    indices: { [index]: PROPERTIES },
    lines: ({ id, source }) => indexLines(index, id, source),
  };
}

export function annal(index: string): Layout {
  return {
    ...plain(index),
    name: 'Annal',
    moment: () => new Date().toISOString(),
    asOf: (moment, body) => ({ path: `/${index}/_search?as_of=${moment}&request_cache=false`, body }),
    history: (id) => ({ path: `/${index}/_doc/${id}/_history` }),
  };
}

/** Each history row is given its end of validity as it is written, which a real user would need an update for. */
export function twoIndex(index: string): Layout {
  const history = `${index}-history`;
  const validity = { document: { type: 'keyword' }, from: { type: 'long' }, to: { type: 'long' } };
  const search = (body) => ({ path: `/${history}/_search?request_cache=false`, body });
  return {
    name: 'OpenSearch, two indices',
    indices: { [index]: PROPERTIES, [history]: { ...PROPERTIES, ...validity } },
    lines: ({ id, round, source }) =>
      indexLines(index, id, source) +
      `{"index":{"_index":"${history}"}}\n${source.slice(0, -1)},"document":"${id}","from":${round},"to":${round + 1}}\n`,
    moment: (round) => round,
    asOf: (round, { query = { match_all: {} }, ...rest }) => {
      const filter = [{ range: { from: { lte: round } } }, { range: { to: { gt: round } } }];
      return search({ ...rest, query: { bool: { must: query, filter } } });
    },
    history: (id) => search({ query: { term: { document: id } }, sort: 'from' }),
  };
}

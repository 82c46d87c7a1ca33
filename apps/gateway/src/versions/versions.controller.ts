import { Controller } from '@nestjs/common';
import { preconditionOf } from '#bulk';
import { invalidRequest } from '#errors';
import type { Micros } from '#events';
import type { Long } from '#json';
import { DocumentWrites } from '../documents/document-writes';
import { ConditionalParameters } from '../documents/write-parameters';
import { Reply, type RestRequest, Route } from '../http';
import { ReadTargets } from '../shards/read-targets';
import { type Diff, DocumentHistory } from './document-history';
import { DiffParameters, HistoryParameters, RevertBody } from './version-requests';

@Controller()
export class VersionsController {
  constructor(
    private readonly histories: DocumentHistory,
    private readonly writes: DocumentWrites,
    private readonly targets: ReadTargets,
  ) {}

  @Route('GET /{index}/_doc/{id}/_history', { right: 'history', query: HistoryParameters })
  async history({ path, query }: RestRequest<HistoryParameters>): Promise<Reply> {
    const history = await this.histories.list(path.index, path.id, query);
    return new Reply(history.total > 0 ? 200 : 404, history);
  }

  @Route('GET /{index}/_doc/{id}/_diff', { right: 'history', query: DiffParameters })
  diff({ path, query }: RestRequest<DiffParameters>): Promise<Diff> {
    return this.histories.diff(path.index, path.id, query);
  }

  @Route('POST /{index}/_doc/{id}/_revert', {
    right: ['write', 'history'],
    query: ConditionalParameters,
    body: RevertBody,
  })
  async revert(request: RestRequest<ConditionalParameters, RevertBody>): Promise<Reply> {
    const { path, query, body } = request;
    const write = {
      action: 'revert' as const,
      id: path.id,
      routing: query.routing || undefined,
      precondition: preconditionOf('revert', query),
      to: await this.destinationOf(body),
    };
    return this.writes.one({ target: path.index, write }, request);
  }

  private async destinationOf({ version, as_of }: RevertBody): Promise<{ version: Long } | { asOf: Micros }> {
    if (version !== undefined && as_of === undefined) return { version };
    if (as_of !== undefined && version === undefined) return { asOf: await this.targets.pastMoment(as_of) };
    throw invalidRequest('a revert takes either [version] or [as_of] in its body, such as {"version": 1}');
  }
}

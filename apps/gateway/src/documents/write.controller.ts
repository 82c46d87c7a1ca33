import { Controller } from '@nestjs/common';
import { type Action, type Instructions, toOperation } from '#bulk';
import { type Reply, type RestRequest, Route, sourceFilterOf, SourceParameters } from '../http';
import { DocumentWrites } from './document-writes';
import {
  ConditionalParameters,
  CreateParameters,
  IndexParameters,
  UpdateParameters,
  type WriteParameters,
} from './write-parameters';

const WITH_DOCUMENT = { right: 'write', body: 'text', bodyRequired: true } as const;

@Controller()
export class WriteController {
  constructor(private readonly writes: DocumentWrites) {}

  @Route('PUT|POST /{index}/_doc/{id}', { ...WITH_DOCUMENT, query: IndexParameters })
  index(request: RestRequest<IndexParameters, string>): Promise<Reply> {
    return this.write(request.query.op_type ?? 'index', request);
  }

  /** With a new id it is a create, which is all that a data stream takes. */
  @Route('POST /{index}/_doc', { ...WITH_DOCUMENT, query: IndexParameters })
  add(request: RestRequest<IndexParameters, string>): Promise<Reply> {
    return this.write(request.query.op_type ?? 'create', request);
  }

  @Route('PUT|POST /{index}/_create/{id}', { ...WITH_DOCUMENT, query: CreateParameters })
  create(request: RestRequest<CreateParameters, string>): Promise<Reply> {
    return this.write('create', request);
  }

  @Route('POST /{index}/_update/{id}', { ...WITH_DOCUMENT, query: [UpdateParameters, SourceParameters] })
  update(request: RestRequest<UpdateParameters & SourceParameters, string>): Promise<Reply> {
    return this.write('update', request, { sourceFilter: sourceFilterOf(request.query) });
  }

  @Route('DELETE /{index}/_doc/{id}', { right: 'write', query: ConditionalParameters })
  delete(request: RestRequest<ConditionalParameters>): Promise<Reply> {
    return this.write('delete', request);
  }

  private write(
    action: Action,
    request: RestRequest<WriteParameters, unknown>,
    more?: Instructions,
  ): Promise<Reply> {
    const { query, path, text } = request;
    const operation = toOperation(action, { ...query, ...more, index: path.index, id: path.id }, text);
    return this.writes.one(operation, request);
  }
}

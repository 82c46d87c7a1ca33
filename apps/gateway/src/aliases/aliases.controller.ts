import { Controller } from '@nestjs/common';
import type { AliasAction } from '#metadata';
import { ControllerClient } from '../cluster/controller-client';
import { IndicesParameters, Reply, type RestRequest, Route, Timeouts } from '../http';
import { IndexFinder, MetadataReadParameters } from '../indices/index-finder';
import { targetOf } from '../indices/target';
import { addActionOf, AddBody, AliasActionsBody, aliasActionsOf } from './alias-actions';
import { renderAliases } from './alias-forms';
import { lookUpAliases } from './alias-lookup';

@Controller()
export class AliasesController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly finder: IndexFinder,
  ) {}

  @Route(
    [
      'GET /_alias',
      'GET /_aliases',
      'GET|HEAD /_alias/{name}',
      'GET|HEAD /{index}/_alias',
      'GET /{index}/_aliases',
      'GET|HEAD /{index}/_alias/{name}',
    ],
    { right: 'read', query: [IndicesParameters, MetadataReadParameters] },
  )
  async get(request: RestRequest<IndicesParameters>): Promise<Reply> {
    const target = targetOf(request, { expandWildcards: ['open', 'closed', 'hidden'] });
    const { found, missing } = lookUpAliases(await this.finder.find(target), request.path.name?.split(','));
    if (request.method === 'HEAD') return new Reply(found.size > 0 && missing.length === 0 ? 200 : 404);
    const entries = [...found].map(
      ([owner, aliases]) => [owner, { aliases: renderAliases(aliases) }] as const,
    );
    if (missing.length === 0) return new Reply(200, new Map(entries));
    const error = `${missing.length === 1 ? 'alias' : 'aliases'} [${missing.join(',')}] missing`;
    return new Reply(404, { error, status: 404, ...Object.fromEntries(entries) });
  }

  @Route('POST /_aliases', {
    right: 'manage',
    scope: 'indices',
    query: Timeouts,
    body: AliasActionsBody,
    bodyRequired: true,
  })
  update(request: RestRequest<Timeouts, AliasActionsBody>): Promise<object> {
    return this.apply(aliasActionsOf(request.body), request);
  }

  /** The body may name the index and the alias, and then overrides the path. */
  @Route(
    [
      'PUT|POST /{index}/_alias/{name}',
      'PUT|POST /{index}/_aliases/{name}',
      'PUT /{index}/_alias',
      'PUT /{index}/_aliases',
      'PUT|POST /_alias/{name}',
      'PUT|POST /_aliases/{name}',
      'PUT /_alias',
    ],
    { right: 'manage', query: Timeouts, body: AddBody, bodyErrorType: 'illegal_argument_exception' },
  )
  put(request: RestRequest<Timeouts, AddBody>): Promise<object> {
    const { path, body } = request;
    const indices = body.indices ?? (body.index ?? path.index)?.split(',');
    const alias = body.aliases ? undefined : (body.alias ?? path.name);
    return this.apply([addActionOf({ ...body, index: undefined, indices, alias })], request);
  }

  @Route(['DELETE /{index}/_alias/{name}', 'DELETE /{index}/_aliases/{name}'], {
    right: 'manage',
    query: Timeouts,
  })
  delete(request: RestRequest<Timeouts>): Promise<object> {
    const { index, name } = request.path;
    return this.apply([{ action: 'remove', indices: index.split(','), aliases: name.split(',') }], request);
  }

  private apply(actions: AliasAction[], request: RestRequest<Timeouts, unknown>): Promise<object> {
    return this.controller.acknowledge({ type: 'update_aliases', actions }, request);
  }
}

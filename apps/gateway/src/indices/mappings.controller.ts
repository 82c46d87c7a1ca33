import { Controller } from '@nestjs/common';
import type { JsonObject } from '#json';
import { ControllerClient } from '../cluster/controller-client';
import { Flag, IndicesParameters, type RestRequest, Route, Timeouts } from '../http';
import { byIndex, IndexFinder, MetadataReadParameters } from './index-finder';
import { refuseMappingType } from './index-request';
import { describedTargetOf, targetOf } from './target';

class PutMappingParameters extends Timeouts {
  @Flag() write_index_only?: boolean;
}

@Controller()
export class MappingsController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly finder: IndexFinder,
  ) {}

  @Route(['GET /_mapping', 'GET /_mappings', 'GET /{index}/_mapping', 'GET /{index}/_mappings'], {
    right: 'read',
    query: [IndicesParameters, MetadataReadParameters],
  })
  async get(request: RestRequest<IndicesParameters>): Promise<object> {
    const { indices } = await this.finder.find(describedTargetOf(request));
    return byIndex(indices, ({ definition }) => ({ mappings: definition.mappings }));
  }

  @Route(['PUT|POST /{index}/_mapping', 'PUT|POST /{index}/_mappings'], {
    right: 'manage',
    query: [IndicesParameters, PutMappingParameters],
    body: 'json',
    bodyRequired: true,
  })
  put(request: RestRequest<IndicesParameters & PutMappingParameters, JsonObject>): Promise<object> {
    const { body: mappings, query } = request;
    refuseMappingType(mappings);
    const target = targetOf(request, { allowNoIndices: false, expandWildcards: ['open', 'closed'] });
    return this.controller.acknowledge(
      { type: 'put_mappings', target, mappings, writeIndexOnly: query.write_index_only },
      request,
    );
  }
}

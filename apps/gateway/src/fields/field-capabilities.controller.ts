import { Controller } from '@nestjs/common';
import { illegalArgument } from '#errors';
import type { JsonObject } from '#json';
import { fieldCapabilities, Mapping } from '#mapping';
import { Flag, IndicesParameters, List, ObjectValue, type RestRequest, Route } from '../http';
import { ReadTargets } from '../shards/read-targets';
import { IndexFilter } from './index-filter';

class FieldCapabilitiesParameters extends IndicesParameters {
  @List() fields?: string[];
  @Flag() include_unmapped = false;
}

class FieldCapabilitiesBody {
  @ObjectValue() index_filter?: JsonObject;
  /** Where Elasticsearch's clients put them. */
  @List() fields?: string[];
}

@Controller()
export class FieldCapabilitiesController {
  constructor(
    private readonly targets: ReadTargets,
    private readonly filter: IndexFilter,
  ) {}

  @Route(['GET|POST /_field_caps', 'GET|POST /{index}/_field_caps'], {
    right: 'read',
    query: FieldCapabilitiesParameters,
    body: FieldCapabilitiesBody,
  })
  async get({
    path,
    query,
    body,
  }: RestRequest<FieldCapabilitiesParameters, FieldCapabilitiesBody>): Promise<object> {
    if (query.fields && body.fields)
      throw illegalArgument('give [fields] in the body or in the URL, not in both');
    const patterns = query.fields ?? body.fields ?? [];
    if (patterns.length === 0) throw illegalArgument('[fields] must name at least one field; use * for all');
    const named = await this.targets.resolve(path.index, query);
    const targets = body.index_filter ? await this.filter.apply(named, body.index_filter) : named;
    const mappings = new Map(targets.map(({ index }) => [index.name, Mapping.of(index.definition)]));
    return fieldCapabilities(mappings, patterns, query.include_unmapped);
  }
}

import { Controller } from '@nestjs/common';
import { illegalArgument } from '#errors';
import { fieldCapabilities, Mapping } from '#mapping';
import { Flag, IndicesParameters, List, type RestRequest, Route } from '../http';
import { ReadTargets } from '../shards/read-targets';

class FieldCapabilitiesParameters extends IndicesParameters {
  @List() fields?: string[];
  @Flag() include_unmapped = false;
}

class FieldCapabilitiesBody {
  /** Where Elasticsearch's clients put them. */
  @List() fields?: string[];
}

@Controller()
export class FieldCapabilitiesController {
  constructor(private readonly targets: ReadTargets) {}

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
    const patterns = query.fields ?? body.fields ?? [];
    if (patterns.length === 0) throw illegalArgument('[fields] must name at least one field; use * for all');
    const targets = await this.targets.resolve(path.index, query);
    const mappings = new Map(targets.map(({ index }) => [index.name, Mapping.of(index.definition)]));
    return fieldCapabilities(mappings, patterns, query.include_unmapped);
  }
}

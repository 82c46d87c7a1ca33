import { Controller } from '@nestjs/common';
import { fieldMappings, Mapping } from '#mapping';
import { Flag, IndicesParameters, type RestRequest, Route } from '../http';
import { byIndex, IndexFinder, MetadataReadParameters } from '../indices/index-finder';
import { describedTargetOf } from '../indices/target';

class FieldMappingParameters extends IndicesParameters {
  @Flag() include_defaults = false;
}

@Controller()
export class FieldMappingsController {
  constructor(private readonly finder: IndexFinder) {}

  @Route(['GET /_mapping/field/{fields}', 'GET /{index}/_mapping/field/{fields}'], {
    right: 'read',
    query: [FieldMappingParameters, MetadataReadParameters],
  })
  async get(request: RestRequest<FieldMappingParameters>): Promise<object> {
    const { indices } = await this.finder.find(describedTargetOf(request));
    const patterns = request.path.fields.split(',');
    return byIndex(indices, ({ definition }) => ({
      mappings: fieldMappings(Mapping.of(definition), patterns, request.query.include_defaults),
    }));
  }
}

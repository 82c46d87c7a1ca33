import { Controller } from '@nestjs/common';
import { MetadataView } from '#metadata';
import { GatewayIdentity } from '../gateway-identity';
import { Route } from '../http';
import { CLUSTER_NAME, COMPATIBLE_VERSION } from './identity';

@Controller()
export class InfoController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly gateway: GatewayIdentity,
  ) {}

  /** The typed clients of both vendors fail if one of these fields is absent. */
  @Route('GET|HEAD /', { right: 'any' })
  info(): object {
    return {
      name: this.gateway.name,
      cluster_name: CLUSTER_NAME,
      cluster_uuid: this.metadata.current.clusterUuid ?? '_na_',
      version: {
        distribution: 'opensearch',
        number: COMPATIBLE_VERSION.number,
        build_flavor: 'default',
        build_type: 'annal',
        build_hash: 'unknown',
        build_date: 'unknown',
        build_snapshot: false,
        lucene_version: COMPATIBLE_VERSION.lucene,
        minimum_wire_compatibility_version: COMPATIBLE_VERSION.number,
        minimum_index_compatibility_version: COMPATIBLE_VERSION.number,
      },
      tagline: 'Annal: the search engine that never forgets',
    };
  }
}

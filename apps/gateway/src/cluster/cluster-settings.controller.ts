import { Controller } from '@nestjs/common';
import type { JsonObject } from '#json';
import { clusterSettingsOf, MetadataView } from '#metadata';
import { applySettings, CLUSTER_SETTINGS, flattenSettings, renderSettings } from '#settings';
import { Flag, ObjectValue, type RestRequest, Route, Timeouts } from '../http';
import { noSettingsGiven, SettingsViewParameters } from '../indices/settings-view';
import { ControllerClient } from './controller-client';

class PutParameters extends Timeouts {
  @Flag() flat_settings?: boolean;
}

class ClusterSettingsBody {
  @ObjectValue() persistent?: JsonObject;
  @ObjectValue() transient?: JsonObject;
}

@Controller()
export class ClusterSettingsController {
  constructor(
    private readonly metadata: MetadataView,
    private readonly controller: ControllerClient,
  ) {}

  @Route('GET /_cluster/settings', { right: 'manage', query: [SettingsViewParameters, Timeouts] })
  async get({ query }: RestRequest<SettingsViewParameters>): Promise<object> {
    const metadata = await this.metadata.fresh();
    const defaults = CLUSTER_SETTINGS.defaultsBeside(clusterSettingsOf(metadata));
    return {
      persistent: renderSettings(metadata.settings.persistent, query.flat_settings),
      transient: renderSettings(metadata.settings.transient, query.flat_settings),
      defaults: query.include_defaults ? renderSettings(defaults, query.flat_settings) : undefined,
    };
  }

  @Route('PUT /_cluster/settings', {
    right: 'manage',
    query: PutParameters,
    body: ClusterSettingsBody,
    bodyRequired: true,
  })
  async put(request: RestRequest<PutParameters, ClusterSettingsBody>): Promise<object> {
    const persistent = flattenSettings(request.body.persistent);
    const transient = flattenSettings(request.body.transient);
    if (Object.keys({ ...persistent, ...transient }).length === 0) throw noSettingsGiven();
    return {
      ...(await this.controller.acknowledge(
        { type: 'update_cluster_settings', persistent, transient },
        request,
      )),
      persistent: renderSettings(applySettings({}, persistent), request.query.flat_settings),
      transient: renderSettings(applySettings({}, transient), request.query.flat_settings),
    };
  }
}

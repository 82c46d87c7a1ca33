import { Controller } from '@nestjs/common';
import type { Settings } from '#events';
import { isJsonObject, type JsonObject } from '#json';
import { isPicked } from '#metadata';
import { flattenIndexSettings, INDEX_SETTINGS, renderSettings } from '#settings';
import { ControllerClient } from '../cluster/controller-client';
import { Flag, IndicesParameters, type RestRequest, Route, Timeouts } from '../http';
import { IndexFinder, MetadataReadParameters } from './index-finder';
import { noSettingsGiven, SettingsViewParameters, shownSettingsOf } from './settings-view';
import { targetOf } from './target';

class PutSettingsParameters extends Timeouts {
  @Flag() preserve_existing?: boolean;
  /** The answer shows no settings, so it is the same either way. */
  @Flag() flat_settings?: boolean;
}

@Controller()
export class SettingsController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly finder: IndexFinder,
  ) {}

  @Route(
    ['GET /_settings', 'GET /_settings/{name}', 'GET /{index}/_settings', 'GET /{index}/_settings/{name}'],
    {
      right: 'read',
      query: [IndicesParameters, SettingsViewParameters, MetadataReadParameters],
    },
  )
  async get(request: RestRequest<IndicesParameters & SettingsViewParameters>): Promise<object> {
    const { flat_settings: flat, include_defaults: withDefaults } = request.query;
    const patterns = (request.path.name ?? '*').split(',');
    const picked = (settings: Settings) =>
      renderSettings(
        Object.fromEntries(Object.entries(settings).filter(([name]) => isPicked(patterns, name))),
        flat,
      );
    const { metadata, indices } = await this.finder.find(
      targetOf(request, { expandWildcards: ['open', 'closed'] }),
    );
    const answer = new Map<string, object>();
    for (const index of indices) {
      const settings = picked(shownSettingsOf(metadata, index, request.common.human));
      const defaults = withDefaults
        ? picked(INDEX_SETTINGS.defaultsBeside(index.definition.settings))
        : undefined;
      if (defaults || Object.keys(settings).length > 0) answer.set(index.name, { settings, defaults });
    }
    return answer;
  }

  @Route(['PUT /_settings', 'PUT /{index}/_settings'], {
    right: 'manage',
    query: [IndicesParameters, PutSettingsParameters],
    body: 'json',
    bodyRequired: true,
  })
  put(request: RestRequest<IndicesParameters & PutSettingsParameters, JsonObject>): Promise<object> {
    const { body, query } = request;
    const { settings: wrapped, ...bare } = body;
    const settings = isJsonObject(wrapped)
      ? { ...flattenIndexSettings(bare), ...flattenIndexSettings(wrapped) }
      : flattenIndexSettings(body);
    if (Object.keys(settings).length === 0) throw noSettingsGiven();
    const target = targetOf(request, { allowNoIndices: false, expandWildcards: ['open', 'closed'] });
    return this.controller.acknowledge(
      { type: 'update_settings', target, settings, preserveExisting: query.preserve_existing },
      request,
    );
  }
}

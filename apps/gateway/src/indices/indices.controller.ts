import { Controller } from '@nestjs/common';
import { dataStreamOf, type MetadataEvent, MetadataView } from '#metadata';
import { INDEX_SETTINGS, renderSettings } from '#settings';
import { renderAliases } from '../aliases/alias-forms';
import { ControllerClient } from '../cluster/controller-client';
import { IndicesParameters, Reply, type RestRequest, Route, Timeouts } from '../http';
import { byIndex, IndexFinder, MetadataReadParameters } from './index-finder';
import { IndexBody, indexRequestOf } from './index-request';
import { SettingsViewParameters, shownSettingsOf } from './settings-view';
import { ActiveShardsParameters, ShardWait } from './shard-wait';
import { describedTargetOf, targetOf } from './target';

const READ_PARAMETERS = [IndicesParameters, SettingsViewParameters, MetadataReadParameters];

@Controller()
export class IndicesController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly finder: IndexFinder,
    private readonly metadata: MetadataView,
  ) {}

  @Route('PUT /{index}', {
    right: 'manage',
    query: ActiveShardsParameters,
    body: IndexBody,
    bodyErrorType: 'parse_exception',
  })
  async create(request: RestRequest<ActiveShardsParameters, IndexBody>): Promise<object> {
    const wait = new ShardWait(request);
    const content = indexRequestOf(request.body);
    const { event, acknowledged } = await this.controller.execute(
      { type: 'create_index', name: request.path.index, ...content },
      wait.asker,
    );
    const { index } = event as MetadataEvent<'index_created'>;
    return { ...(await wait.answer(acknowledged, this.metadata, [index])), index };
  }

  @Route('GET /{index}', { right: 'read', query: READ_PARAMETERS })
  async get(request: RestRequest<IndicesParameters & SettingsViewParameters>): Promise<object> {
    const { flat_settings: flat, include_defaults: withDefaults } = request.query;
    const { metadata, indices } = await this.finder.find(describedTargetOf(request));
    return byIndex(indices, (index) => ({
      aliases: renderAliases(index.aliases.values()),
      mappings: index.definition.mappings,
      settings: renderSettings(shownSettingsOf(metadata, index, request.common.human), flat),
      defaults: withDefaults
        ? renderSettings(INDEX_SETTINGS.defaultsBeside(index.definition.settings), flat)
        : undefined,
      data_stream: dataStreamOf(metadata, index)?.name,
    }));
  }

  @Route('HEAD /{index}', { right: 'read', query: READ_PARAMETERS })
  async exists(request: RestRequest<IndicesParameters>): Promise<Reply> {
    await this.finder.find(describedTargetOf(request));
    return new Reply(200);
  }

  @Route('DELETE /{index}', { right: 'manage', query: [IndicesParameters, Timeouts] })
  delete(request: RestRequest<IndicesParameters & Timeouts>): Promise<object> {
    const target = targetOf(request, { expandWildcards: ['open', 'closed'] });
    return this.controller.acknowledge({ type: 'delete_indices', target }, request);
  }
}

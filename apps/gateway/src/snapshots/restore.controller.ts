import { Controller } from '@nestjs/common';
import { first, firstValueFrom, fromEvent, takeUntil } from 'rxjs';
import { invalidRequest } from '#errors';
import type { JsonObject } from '#json';
import {
  type ClusterMetadata,
  indexByUuid,
  type MetadataEvent,
  MetadataView,
  type RestoreOrder,
} from '#metadata';
import { RestoreSnapshot } from '#protocol';
import { askerOf, ControllerClient } from '../cluster/controller-client';
import { Choice, Flag, List, ObjectValue, type RestRequest, Route, Text } from '../http';
import { sumOf } from '../monitoring/totals';
import { ReadTargets } from '../shards/read-targets';
import { SelectionBody, selectionOf, settingsChangesOf, WaitParameters } from './snapshot-requests';

class RestoreBody extends SelectionBody {
  @Flag() partial?: boolean;
  @Flag() include_global_state?: boolean;
  @Flag() include_aliases?: boolean;
  @Text() rename_pattern?: string;
  @Text() rename_replacement?: string;
  @Text() rename_alias_pattern?: string;
  @Text() rename_alias_replacement?: string;
  @ObjectValue() index_settings?: JsonObject;
  @List() ignore_index_settings?: string[];
  @Text() as_of?: string;
  @Choice(['local', 'remote_snapshot']) storage_type?: string;
  /** Annal has no system indices, so no choice of features changes a restore. */
  @List() feature_states?: string[];
}

type Restoration = MetadataEvent<'restore_started'>;

@Controller()
export class RestoreController {
  constructor(
    private readonly controller: ControllerClient,
    private readonly metadata: MetadataView,
    private readonly targets: ReadTargets,
  ) {}

  @Route('POST /_snapshot/{repository}/{snapshot}/_restore', {
    right: 'manage',
    scope: 'indices',
    query: WaitParameters,
    body: RestoreBody,
  })
  async restore(request: RestRequest<WaitParameters, RestoreBody>): Promise<object> {
    const { path, query, body, signal } = request;
    const asOf = body.as_of === undefined ? undefined : await this.targets.pastMoment(body.as_of);
    const asked = { repository: path.repository, snapshot: path.snapshot, order: { ...orderOf(body), asOf } };
    const { event, metadataVersion } = await this.controller.submit(RestoreSnapshot, asked, askerOf(request));
    await this.metadata.atLeast(metadataVersion);
    if (!query.wait_for_completion) return { accepted: true };
    const restoration = event as Restoration;
    const ends = this.metadata.changes.pipe(
      first((metadata) => hasEnded(restoration, metadata)),
      takeUntil(fromEvent(signal, 'abort')),
    );
    const ended = await firstValueFrom(ends, { defaultValue: undefined });
    return ended ? { snapshot: reportOn(restoration, ended) } : { accepted: true };
  }
}

function orderOf(body: RestoreBody): RestoreOrder {
  return {
    ...selectionOf(body),
    partial: body.partial,
    includeGlobalState: body.include_global_state,
    includeAliases: body.include_aliases,
    rename: renamingOf('rename', body.rename_pattern, body.rename_replacement),
    renameAliases: renamingOf('rename_alias', body.rename_alias_pattern, body.rename_alias_replacement),
    storage: body.storage_type === 'remote_snapshot' ? 'shared_cache' : undefined,
    ...settingsChangesOf(body),
  };
}

function renamingOf(name: string, pattern?: string, replacement?: string): RestoreOrder['rename'] {
  if (pattern === undefined && replacement === undefined) return undefined;
  if (pattern !== undefined && replacement !== undefined) return { pattern, replacement };
  throw invalidRequest(`[${name}_pattern] and [${name}_replacement] must be given together`);
}

function hasEnded({ indices }: Restoration, metadata: ClusterMetadata): boolean {
  return indices.every(({ uuid }) => {
    const filling = indexByUuid(metadata, uuid)?.filling;
    return !filling || filling.failure !== undefined;
  });
}

function reportOn({ snapshot, indices }: Restoration, metadata: ClusterMetadata): object {
  const failures = indices.flatMap(({ index, uuid, primaries }) => {
    const restored = indexByUuid(metadata, uuid);
    const reason = restored ? restored.filling?.failure : 'the index was deleted';
    return reason === undefined ? [] : { index, shards: primaries.length, reason };
  });
  const total = sumOf(indices, ({ primaries }) => primaries.length);
  const failed = sumOf(failures, ({ shards }) => shards);
  return {
    snapshot,
    indices: indices.map(({ index }) => index),
    shards: { total, failed, successful: total - failed },
    failures: failures.length > 0 ? failures : undefined,
  };
}
